"""Who may run an action: whoever may control the entities that do the same.

The entity in the target only names the sign. Its permission alone would let a user who may
change a text open a gate.
"""

from collections.abc import Iterator

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.const import Platform
from homeassistant.core import Context, HomeAssistant, ServiceCall
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import entity_registry as er

from .button import PULSE_SECONDS
from .const import DOMAIN
from .core.model import Command, Touch, touched_by
from .readings import entity_of
from .runtime import SignEntry
from .targets import names_all

_ENTITIES = {
    Touch.MESSAGES: (Platform.TEXT, "text"),
    Touch.PAGES: (Platform.TEXT, "text"),
    Touch.SCREEN: (Platform.SWITCH, "screen"),
    Touch.BRIGHTNESS: (Platform.LIGHT, "brightness"),
    Touch.IMAGE: (Platform.NUMBER, "image"),
    Touch.ENDING_ALERTS: (Platform.BUTTON, "dismiss"),
    Touch.ALERTS: (Platform.NOTIFY, "alert"),
}


def _needs(command: Command) -> Iterator[tuple[Platform, str] | None]:
    """The entities, by platform and key, that an action's command stands for."""
    touched = touched_by(command)
    yield from (_ENTITIES.get(one) for one in Touch if one in touched - {Touch.OUTPUTS})
    if command.alert and command.alert.relay:
        yield Platform.SWITCH, f"relay_{command.alert.relay}"
    for number, output in command.outputs.items():
        yield Platform.BUTTON, f"pulse_{number}"
        if isinstance(output, str) or output > PULSE_SECONDS:  # a long pulse holds a gate open
            yield Platform.SWITCH, f"relay_{number}"


def entity_id_of(hass: HomeAssistant, entry: SignEntry, platform: Platform, key: str) -> str | None:
    return er.async_get(hass).async_get_entity_id(platform, DOMAIN, f"{entry.entry_id}_{key}")


def _forbidden(
    hass: HomeAssistant, user: User, entry: SignEntry, command: Command
) -> list[str | None]:
    """With nothing to go by, such as an entity that this sign lacks, the answer is no."""
    if user.is_admin or user.permissions.access_all_entities(POLICY_CONTROL):
        return []
    needed = [entity_id_of(hass, entry, *need) if need else None for need in _needs(command)] or [
        None
    ]
    return [
        entity_id
        for entity_id in needed
        if entity_id is None or not user.permissions.check_entity(entity_id, POLICY_CONTROL)
    ]


def unreadable(user: User, command: Command) -> list[str]:
    """The entities that its values would follow, and that the user may not read."""
    if user.is_admin or user.permissions.access_all_entities(POLICY_READ):
        return []
    followed = sorted({found for name in command.value_names if (found := entity_of(name))})
    return [one for one in followed if not user.permissions.check_entity(one, POLICY_READ)]


async def async_sender(
    hass: HomeAssistant, context: Context | None, command: Command
) -> User | None:
    """None for an automation. Raises if the command follows what its user may not read."""
    if not (context and context.user_id):
        return None
    user = await hass.auth.async_get_user(context.user_id)
    if user is None:
        raise UnknownUser(context=context)
    if hidden := unreadable(user, command):
        raise Unauthorized(context=context, entity_id=hidden[0], permission=POLICY_READ)
    return user


def may_send(hass: HomeAssistant, user: User, entry: SignEntry, command: Command) -> bool:
    return not _forbidden(hass, user, entry, command)


async def async_permitted(
    call: ServiceCall, entries: list[SignEntry], command: Command
) -> list[SignEntry]:
    """All the signs, or Unauthorized. As for entities, `all` means those that the user may use."""
    if (user := await async_sender(call.hass, call.context, command)) is None:
        return entries
    permitted, refusals = [], []
    for entry in entries:
        if forbidden := _forbidden(call.hass, user, entry, command):
            refusals.append(
                Unauthorized(
                    context=call.context,
                    entity_id=forbidden[0],
                    config_entry_id=entry.entry_id,
                    permission=POLICY_CONTROL,
                )
            )
        else:
            permitted.append(entry)
    if refusals and not (permitted and names_all(call.data)):
        raise refusals[0]
    return permitted
