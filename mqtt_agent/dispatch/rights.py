"""What a command needs, and whether its sender has that. On MQTT, the broker decides."""

from collections.abc import Iterable

from led_sign import Sign
from led_sign.model import Alert, Command, Touch, touched_by
from led_sign.scene import MAX_ALERTS

from ..config import Role, User
from ..config.sources import Count
from ..config.users import TOKEN_USER
from ..sources.table import Table

_FOR_WRITERS = (
    Touch.MESSAGES,
    Touch.ALERTS,
    Touch.ENDING_ALERTS,
    Touch.SCREEN,
    Touch.BRIGHTNESS,
    Touch.OUTPUTS,
)
ROLES = {
    **dict.fromkeys(_FOR_WRITERS, Role.WRITE),
    **dict.fromkeys((Touch.IMAGE, Touch.PAGES, Touch.UPKEEP), Role.MANAGE),
}


class Forbidden(Exception):
    """Its message says what the sender lacks."""


def why_not(user: User, command: Command, signs: Iterable[Sign], table: Table) -> str | None:
    """None if the user may send it to these signs, which must be theirs."""
    touched = touched_by(command)
    if not touched <= ROLES.keys():
        return "nobody may send this command"
    if user.role < (needed := max((Role.WRITE, *(ROLES[one] for one in touched)))):
        return f"this command needs the role {needed.name.lower()}"
    if not user.relays and user.name == TOKEN_USER:
        return "switching an output on needs http.relays: true" if _switches_on(command) else None
    if not user.relays and Touch.OUTPUTS in touched:
        return "switching an output needs relays: true"
    if (
        not user.relays
        and Touch.ENDING_ALERTS in touched
        and any(_releases_an_output(command, sign.views.alerts()) for sign in signs)
    ):
        return "an alert holds an output, so ending, replacing or covering it needs relays: true"
    if user.signs is not None and any(
        _is_shared(name, user, signs, table) for name in command.values or ()
    ):
        return "other signs show that count too, so only a user of them all may correct it"
    return None


def _switches_on(command: Command) -> bool:
    is_on = any(output != "OFF" for output in command.outputs.values())
    return is_on or bool(command.alert and command.alert.relay)


def _releases_an_output(command: Command, raised: list[Alert]) -> bool:
    """`raised` has the top one first."""
    holders, new = [alert for alert in raised if alert.relay], command.alert
    if any(command.dismiss in (True, one.id) or (new and new.id == one.id) for one in holders):
        return True
    may_evict = len(raised) >= MAX_ALERTS
    at_risk = (one for one in holders if may_evict or one is raised[0])
    return new is not None and any(new.priority > one.priority for one in at_risk)


def _is_shared(name: str, user: User, signs: Iterable[Sign], table: Table) -> bool:
    sources = filter(None, (table.find(sign, name) for sign in signs))
    count = next((one for one in sources if isinstance(one.spec, Count) and not one.owner), None)
    others = (sign for sign_id, sign in table.signs.items() if not user.has(sign_id))
    return count is not None and any(
        table.find(sign, name) is count and name in sign.views.value_names() for sign in others
    )
