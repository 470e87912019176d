"""A passer-by, who wants to read every slide, and every alert that has no duration, to its end.

It judges by the passes that the board has played. A fault excuses everything until all has settled
again, and a command that pre-empts excuses what was up when it came.
"""

import math
from dataclasses import dataclass
from functools import partial

from .texts import STALE_AFTER, named, unspaced
from .world import now

_ON_ITS_WAY = 6  # seconds from a command to its last frame, on a busy Modbus line
_ENDS_ALL = {"dismiss", "screen", "image", "fill", "restart", "pages"}


@dataclass
class Stay:
    """The passes of one slide or alert in a row."""

    section: int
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
        self.has_wholes = False  # a message of rows, whose turns pre-empt the other sections
        self.ran_out = {}  # by section, the last pass of a message that has lapsed
        self.had_rows = set()  # the ids of such slides
        self.sections = {}  # by a slide's id, the one that it was last sent to
        self.failure = None
        if hasattr(board, "watch_passes"):
            board.watch_passes(self._passed)
            board._put_live = partial(self._put, board._put_live)

    def _put(self, put, section, shown, **how):
        """A message that comes again after its count has run out was wanted all the while."""
        put(section, shown, **how)
        lapsed = self.ran_out.pop(section, None)
        if lapsed and shown and shown.text == lapsed.show.shown.text:
            self.failure = self.failure or f"{shown.text} lapsed at {lapsed.ended}, though we live"

    def is_calm(self, since):
        return since > self.calm_since and self.board.screen_on

    def disturb(self):
        self.look()
        self.calm_since = math.inf
        self.ran_out.clear()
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
            if "whole" in slide or slide["id"] in self.had_rows:  # other sections cannot wait
                self.excuses["slide"].append(now())
                self.had_rows.add(slide["id"])
            if self.sections.get(slide["id"], slide["section"]) != slide["section"]:
                self.excuses["slide"].append(now())  # it leaves as if it was removed
            self.sections[slide["id"]] = slide["section"]
        self.has_wholes |= "whole" in (slide or command)
        if alert and "duration" not in alert:
            for text in (alert["text"], f"+{alert['text']}goesbyslowly"):
                self.names[text] = "alert", text
        if "values" in command:  # it may go missing or come back, which interrupts
            for moments in self.excuses.values():
                moments += [now(), now() + STALE_AFTER]
        if command.keys() & {"restart", "fill"}:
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
        text = named(one.show.text) or unspaced(one.show.text)
        if one.ran_out and self.board.settings.fallback_after and self.is_calm(one.began):
            self.ran_out[one.section] = one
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
            self.stays[one.section] = Stay(one.section, name, text, one.began, one.ended, one.whole)

    def _leave(self, section):
        if (stay := self.stays.pop(section, None)) and not stay.whole:
            self._blame(stay, "did not go by whole")

    def _blame(self, stay, what):
        since = stay.began - _ON_ITS_WAY
        excused = any(since <= moment <= stay.ended for moment in self.excuses[stay.name[0]])
        covered = self.has_wholes and stay.section
        if self.is_calm(stay.began) and not excused and not covered:
            self.failure = self.failure or f"{stay} {what}"

    def unread(self, state, since):
        """The slides that the sign's state has, and that have not gone by whole since then."""
        self.look()
        covered = state["alerts"] or state["screen"] == "OFF" or self.board.fill
        if covered or not hasattr(self.board, "playing"):
            return []
        standing = {named(show.text) for show, _ in self.board.playing.values() if not show.read_by}
        texts = (
            named(s["text"]) for s in state["slides"] if not (s["section"] and self.has_wholes)
        )
        return [
            text for text in texts if self.read_at.get(text, 0) < since and text not in standing
        ]

    def settled(self, state):
        self.look()
        # A kill may have undone a move.
        self.sections = {slide["id"]: slide["section"] for slide in state["slides"]}
        for section, stay in list(self.stays.items()):
            if stay.name[0] == "alert":  # they are over by now, or wait behind another
                self._leave(section)
        self.look()
        if hasattr(self.board, "playing"):
            unread = [text for text in self.notifications if text not in self.read_at]
            assert not unread, f"the notifications {unread} were never read"
        self.notifications.clear()
        self.calm_since = min(self.calm_since, now())
