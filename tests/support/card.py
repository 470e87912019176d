"""What the tests of the card and of its websocket commands share."""

from importlib import import_module

CONTROLS = ["text", "alert", "slide", "dismiss", "screen", "brightness"]


def view_of(sign):
    """What an administrator's subscription gets. tests/home_assistant holds the real one to it."""
    # Home Assistant has the core under another name, and so with other classes of warnings.
    choices = import_module("..protocols", type(sign).__module__).choices
    state = sign.state
    relays = range(1, sign.settings.relays + 1)
    return {
        "status": "online" if sign.online else "offline",
        "sign": {
            "name": sign.settings.name,
            "failure": "" if sign.online else sign.failure,
            "svg": sign.preview(),
            "choices": choices(sign.driver),
            "defaults": sign.settings.defaults.as_dict(),
            "controls": [name for name in CONTROLS if name != "brightness" or sign.offers(name)],
            "relays": [{"number": number, "name": None} for number in relays],
            **{key: state[key] for key in ("sections", "screen", "brightness", "auto_brightness")},
            **{
                key: [{"id": notice["id"], "text": notice["text"]} for notice in state[key]]
                for key in ("alerts", "slides")
            },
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
