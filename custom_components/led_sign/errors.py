"""Turns a result into a translated error."""

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN
from .core import Result, Status
from .core.model import SUCCESSFUL


def raise_for(result: Result, name: str) -> None:
    """Each failing status has a message of its own in the translations."""
    if result.status in SUCCESSFUL:
        return
    kind = ServiceValidationError if result.status is Status.INVALID else HomeAssistantError
    raise kind(
        translation_domain=DOMAIN,
        translation_key=result.status.value,
        translation_placeholders={"name": name, "error": result.message or ""},
    )
