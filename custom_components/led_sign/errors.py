"""Turns a result into a translated error."""

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN
from .core import Result, Status
from .core.model import SUCCESSFUL, cause_of


def raise_for(result: Result, name: str) -> None:
    """Each failing status has a message of its own in the translations."""
    if result.status in SUCCESSFUL:
        return
    kind = ServiceValidationError if result.status is Status.INVALID else HomeAssistantError
    kind_for_the_card = {"cause_kind": cause} if (cause := cause_of(result.message)) else {}
    raise kind(
        translation_domain=DOMAIN,
        translation_key=result.status.value,
        translation_placeholders={
            "name": name,
            "error": str(result.message or ""),
            **kind_for_the_card,
        },
    )
