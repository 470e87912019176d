"""A passer-by, who wants to read every slide, and every alert that has no duration, to its end.

It judges by the passes that the board has played. A fault excuses everything until all has settled
again, and a command that pre-empts excuses what was up when it came.
"""

import math
from dataclasses import dataclass

from .world import now, unspaced

_ON_ITS_WAY = 6  # seconds from a command to its last frame, on a busy Modbus line
_ENDS_ALL = {"dismiss", "screen", "image", "fill", "restart", "pages"}


@dataclass
class Stay:
    """The passes of one slide or alert in a row."""

    name: tuple
    text: str
    began: float
    ended: float
    whole: bool


class Reader:
    def __init__(self, board):
        self.board = board
        self.calm_since = now()
        self.names = {}  # of the texts that must go by whole: ("slide", id), or ("alert", text)
        self.excuses = {"slide": [], "alert": []}  # moments
        self.stays = {}  # by section
        self.read_at = {}  # by text, when its last whole pass ended
        self.notifications = []  # each with when it came, if nothing stood in its way
        self.failure = None
        if hasattr(board, "watch_passes"):
            board.watch_passes(self._passed)

    def disturb(self):
        self.look()
        self.calm_since = math.inf
        self.notifications.clear()

    def look(self):
        """The board tells of its passes when it is looked at."""
        assert self.board.texts is not None
        assert not self.failure, self.failure

    def command(self, command, *, in_the_clear):
        """`in_the_clear`: the screen is on, and there is no alert but notifications."""
        alert, slide = command.get("alert"), command.get("slide")
        if slide:
            self.names[slide["text"]] = "slide", slide["id"]
        if alert and "duration" not in alert:
            self.names[alert["text"]] = "alert", alert["text"]
        if command.get("restart"):
            self.disturb()
        if command.keys() & _ENDS_ALL or (alert and alert["id"] != "notify"):
            self.excuses["alert"].append(now())
            self.notifications.clear()
        elif alert and in_the_clear and self.calm_since <= now():
            self.notifications.append(alert["text"])
        if command.keys() & {*_ENDS_ALL, "alert", "text", "remove_slide"}:
            self.excuses["slide"].append(now())
        if life := (slide or command).get("expire_after"):
            self.excuses["slide"].append(now() + life)

    def _passed(self, one):
        text = unspaced(one.show.text)
        if one.whole:
            self.read_at[text] = one.ended
        name, stay = self.names.get(text), self.stays.get(one.section)
        if stay and stay.name == name:
            if text != stay.text and not stay.whole:
                self._blame(stay, "was restarted by an update")
            stay.text, stay.ended, stay.whole = text, one.ended, stay.whole or one.whole
            return
        self._leave(one.section)
        if name:
            self.stays[one.section] = Stay(name, text, one.began, one.ended, one.whole)

    def _leave(self, section):
        if (stay := self.stays.pop(section, None)) and not stay.whole:
            self._blame(stay, "did not go by whole")

    def _blame(self, stay, what):
        since = stay.began - _ON_ITS_WAY
        excused = any(since <= moment <= stay.ended for moment in self.excuses[stay.name[0]])
        if stay.began > self.calm_since and self.board.screen_on and not excused:
            self.failure = self.failure or f"{stay} {what}"

    def unread(self, state, since):
        """The slides that the sign's state has, and that have not gone by whole since then."""
        self.look()
        covered = state["alerts"] or state["screen"] == "OFF" or self.board.fill
        if covered or not hasattr(self.board, "playing"):
            return []
        standing = {
            unspaced(show.text) for show, _ in self.board.playing.values() if not show.read_by
        }
        texts = (unspaced(slide["text"]) for slide in state["slides"])
        return [
            text for text in texts if self.read_at.get(text, 0) < since and text not in standing
        ]

    def settled(self):
        self.look()
        for section, stay in list(self.stays.items()):
            if stay.name[0] == "alert":  # they are over by now, or wait behind another
                self._leave(section)
        self.look()
        if hasattr(self.board, "playing"):
            unread = [text for text in self.notifications if text not in self.read_at]
            assert not unread, f"the notifications {unread} were never read"
        self.notifications.clear()
        self.calm_since = min(self.calm_since, now())
