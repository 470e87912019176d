"""What the tests of the card and of its websocket commands share."""

from importlib import import_module

CONTROLS = ["text", "alert", "slide", "dismiss", "screen", "brightness"]


def view_of(sign):
    """What an administrator's subscription gets. tests/home_assistant holds the real one to it."""
    # Home Assistant has the core under another name, and so with other classes of warnings.
    choices = import_module("..protocols", type(sign).__module__).choices
    cause_of = import_module("..model", type(sign).__module__).cause_of
    state, failure = sign.state, "" if sign.online else sign.failure
    relays = range(1, sign.settings.relays + 1)
    return {
        "status": "online" if sign.online else "offline",
        "sign": {
            "name": sign.settings.name,
            "failure": failure,
            "failure_kind": cause_of(failure),
            "svg": sign.preview(),
            "choices": choices(sign.driver),
            "defaults": sign.settings.defaults.as_dict(),
            "controls": [name for name in CONTROLS if name != "brightness" or sign.offers(name)],
            "relays": [{"number": number, "name": None} for number in relays],
            **{key: state[key] for key in ("screen", "brightness", "auto_brightness")},
            "notices": sign.views.listing().notices(),
        },
    }


async def select(box, part):
    await box.evaluate(
        """(box, part) => {
            box.focus();
            box.setSelectionRange(box.value.indexOf(part), box.value.indexOf(part) + part.length);
        }""",
        part,
    )
