"""How old a press is, by our own clock alone.

A page sends each press with the last stamp that it got from us. The tap came after that stamp
was made, so the press is no older than the stamp, whatever the page's clock says.
"""

import secrets

from .clock import uptime

_THIS_RUN = secrets.token_hex(4)


def stamp() -> str:
    return f"{_THIS_RUN}-{int(uptime() * 1000)}"


def age_of(given: str) -> float | None:
    """In seconds. None for one that this process has not made."""
    run, _, milliseconds = given.partition("-")
    if run != _THIS_RUN or not (milliseconds.isascii() and milliseconds.isdigit()):
        return None
    age = uptime() - int(milliseconds[:18]) / 1000
    return age if age >= 0 else None
