"""A passer-by, who wants to read every slide, and every alert that has no duration, to its end.

It judges by the passes that the board has played. A fault excuses them until we can have recovered
from it. What the manual says shows at once may cut a pass short, but only while it is on its way.
"""

import math
import time
from collections import Counter
from dataclasses import dataclass, field
from functools import partial

from .scenario import SLIDES
from .texts import SCREENFULS, further_rows, named, screenful_in, value_in
from .windows import edges_of, is_open
from .world import real_time

_DROPS_ALL = {"screen", "image"}  # on an old board


@dataclass
class Stay:
    """The passes of one slide or alert in a row, in one section."""

    section: int
    name: tuple
    text: str
    began: float
    ended: float
    whole: bool = False
    was_dark: bool = False  # it may be judged only when the screen is on again
    screenfuls: Counter = field(default_factory=Counter)  # the seconds for which each has stood


@dataclass
class Preemption:
    of: set  # slides, alerts or both
    begins: float
    ends: float = math.inf


class Reader:
    def __init__(self, board, shares, on_its_way, base):
        """`on_its_way`: the seconds in which a change reaches the board on this line."""
        self.board, self.shares, self.on_its_way = board, shares, on_its_way
        self.calm_since = real_time()
        self.is_struck = False  # by a fault that is under way
        self.is_filled = False  # until a message follows
        self.names = {}  # of the texts that must go by whole: ("slide", id), or ("alert", text)
        self.preemptions = []
        self.stays = {}  # by section
        self.newest = {}  # by section, the last message that the board was given
        self.read_at = {}  # by text, when its last whole pass ended
        self.notifications = []  # those in whose way nothing has stood
        self.ran_out = {}  # by section, the last pass of a message that has lapsed
        self.shapes = {}  # by a slide's id: that of its rows, or None
        self.sections = {}  # by a slide's id
        self.base = base
        self.windows = {}  # by a slide's text
        self.newest_windows = {}  # by a slide's name
        self.edges = set()  # of the windows: there a slide comes or goes, as if by a command
        self.cut_at = -math.inf  # when a page count last ended the board's cycle
        self.failure = None
        if hasattr(board, "watch_passes"):
            board.watch_passes(self._passed)
            board._put_live = partial(self._put, board._put_live)
            board._count_pages = partial(self._count_pages, board._count_pages)

    def _count_pages(self, count_pages, count):
        if count:
            self.cut_at = real_time()
            self._preempt({"slide", "alert"}, real_time(), real_time())
            self.notifications.clear()
        count_pages(count)

    def _put(self, put, section, shown, **how):
        before = self.board.live.get(section)
        if shown and before and _value_came_or_went(before.text, shown.text):
            began = real_time() - self.on_its_way  # the change's first frame may be for another
            self._preempt({"slide", "alert"}, began, real_time() + self.on_its_way)
        put(section, shown, **how)
        self.newest[section] = shown
        if self.is_filled and self.fill_has_come():
            self.is_filled = False
            self.disturb(self.on_its_way)
        # A message that comes again after its count has run out was wanted all the while.
        lapsed = self.ran_out.pop(section, None)
        if lapsed and real_time() - self.on_its_way < self.cut_at == lapsed.ended:
            return
        if lapsed and shown and shown.text == lapsed.show.shown.text and shown.text.strip():
            self.failure = self.failure or f"{shown.text} lapsed at {lapsed.ended}, though we live"

    def fill_has_come(self):
        return all(one.ends < math.inf for one in self.preemptions if "fill" in one.of)

    def is_calm(self, since):
        is_covered = self.is_filled or not self.board.screen_on
        return since > self.calm_since and not (self.is_struck or is_covered)

    def disturb(self, seconds):
        self.calm_since = max(self.calm_since, real_time() + seconds)
        self.ran_out.clear()
        self.notifications.clear()

    def look(self):
        """The board tells of its passes when it is looked at."""
        assert self.board.texts is not None
        assert not self.failure, self.failure

    def _preempt(self, kinds, begins, ends=math.inf):
        self.preemptions.append(Preemption(kinds, begins, ends))
        return self.preemptions[-1]

    def command(self, command, *, in_the_clear):
        """Returns what to call with its status.

        `in_the_clear`: the screen is on, and there is no alert but notifications.
        """
        alert, slide, kinds = command.get("alert"), command.get("slide"), set()
        if slide:
            self.names[slide["text"]] = "slide", slide["id"]
            self.newest_windows["slide", slide["id"]] = slide.get("during")
            kinds |= self._if_rows_show(slide)
            if "during" in slide:
                self.windows[slide["text"]] = slide["during"]
                self.edges |= edges_of(slide["during"])
                self.shapes[slide["id"]] = "unknown"
                kinds |= set() if is_open(slide["during"]) else {"slide"}
        if command.get("section") == 0:
            self.shapes["text"] = command.get("shape")
        if alert and "duration" not in alert:
            self.names[alert["text"]] = "alert", alert["text"]
        if "fill" in command:
            self.look()
            self.disturb(0)
            self.is_filled = True
            kinds.add("fill")
        if command.keys() & {*_DROPS_ALL, "dismiss"} or (alert and alert["id"] != "notify"):
            kinds.add("alert")
            self.notifications.clear()
        elif alert and in_the_clear and self.is_calm(real_time()):
            self.notifications.append(alert["text"])
        if command.keys() & {*_DROPS_ALL, "alert", "text", "remove_slide"}:
            kinds.add("slide")
        if "remove_slide" in command:
            gone = command["remove_slide"]
            self.shapes = {
                k: v for k, v in self.shapes.items() if k == "text" or gone not in (True, k)
            }
        if life := (slide or command).get("expire_after"):
            self._preempt({"slide"}, real_time() + life, real_time() + life + self.on_its_way)
        if not kinds:
            return lambda _: None
        return partial(self._answered, self._preempt(kinds, real_time()))

    def _if_rows_show(self, slide):
        """They do at once if they come or get other places, or a slide moves out of their way."""
        name, shape = slide["id"], slide.get("shape")
        moves = self.sections.get(name, slide["section"]) != slide["section"]
        at_once = self.shapes.get(name) != shape or (
            moves and any((*self.shapes.values(), self.base.get("shape")))
        )
        self.shapes[name] = "unknown" if slide.get("expire_after") else shape
        self.sections[name] = slide["section"]
        return {"slide"} if at_once else set()

    def _answered(self, preemption, status):
        preemption.ends = real_time() + (0 if status == "ok" else self.on_its_way)

    def killed(self):
        self.shapes = dict.fromkeys([*SLIDES, "text"], "unknown")
        for one in self.preemptions:
            one.ends = min(one.ends, max(real_time(), one.begins + self.on_its_way))

    def _passed(self, one):
        text = named(one.show.text) or next(iter(further_rows(one.show.text)), "")
        if self.board.settings.fallback_after:
            self.shares.note("cycles under a fallback", judged=self.is_calm(one.began))
            if one.ran_out and self.is_calm(one.began) and not self._is_to_go(one):
                self.ran_out[one.section] = one
        name, stay = self.names.get(text), self.stays.get(one.section)
        if not (stay and stay.name == name):
            self._leave(one.section)
            stay = Stay(one.section, name, text, one.began, one.ended)
        elif text != stay.text and not stay.whole and "#" not in one.show.text:
            self._judge(stay, "was restarted by an update")
        whole = one.whole
        if (screenful := screenful_in(one.show.text)) is not None:
            stay.screenfuls[screenful] += one.ended - one.began
            whole = sum(seconds > 2 for seconds in stay.screenfuls.values()) == SCREENFULS
        if whole:
            self.read_at[text] = one.ended
        stay.text, stay.ended, stay.whole = text, one.ended, stay.whole or whole
        stay.was_dark |= not self.board.screen_on
        if name:
            self.stays[one.section] = stay

    def _is_to_go(self, one):
        """Rows or an alert are arriving, so another message beside section 0 is not wanted."""
        # The board is in the middle of a turn, so it must not be looked at.
        held = [show.shown for show in self.board._player.all_shows()]
        texts = [shown.text for shown in self.newest.values() if shown in held]
        is_covered = any(further_rows(text) or named(text)[:1] in ("A", "N") for text in texts)
        return is_covered and one.section and not further_rows(one.show.text)

    def _leave(self, section):
        if stay := self.stays.pop(section, None):
            judged = self._judge(stay, None if stay.whole else "did not go by whole")
            self.shares.note("showings in all", judged=judged)
            if self.is_calm(stay.began):
                self.shares.note("showings while calm", judged=judged)
                if section:
                    self.shares.note("showings beside section 0 while calm", judged=judged)

    def _judge(self, stay, fault):
        """Returns whether it would have been blamed, had it ended just then and too soon."""
        cuts = (one for one in self.preemptions if stay.name[0] in one.of)
        is_cut = any(one.begins <= stay.ended and one.ends >= stay.began for one in cuts)
        began = (time.time() - real_time() + stay.began - self.on_its_way) % 86400
        lasted = stay.ended - stay.began + self.on_its_way
        is_cut |= stay.name[0] == "slide" and any(
            began <= at <= began + lasted for at in self.edges
        )
        judged = self.is_calm(stay.began) and not (is_cut or stay.was_dark)
        if judged and fault:
            self.failure = self.failure or f"{stay} {fault}"
        return judged

    def check_windows(self):
        """While all is calm, no slide shows whose window has been shut for a while.

        A text that has been updated may end its pass within its update's window.
        """
        for text in map(named, self.board.texts.values()):
            during = self.windows.get(text)
            both = during, self.newest_windows.get(self.names.get(text))
            is_shut = not any(is_open(one, ago) for one in both for ago in (0, self.on_its_way))
            assert not (is_shut and self.is_calm(real_time() - self.on_its_way)), (
                f"{text} shows outside {during}"
            )

    def unread(self, state, since):
        """The slides that the sign's state has, and that have not gone by whole since then."""
        self.look()
        covered = state["alerts"] or state["screen"] == "OFF" or self.board.fill
        if covered or not hasattr(self.board, "playing"):
            return []
        shows = [show for show, _ in self.board.playing.values()]
        standing = {named(s.text) for s in shows if not s.read_by and "#" not in s.text}
        slides = [one for one in state["slides"] if one["phase"] == "active"]
        base = "+B0" if "shape" in self.base else self.base.get("text")
        first = [state["sections"].get("0") or base]
        first += (slide["text"] for slide in slides if not slide["section"])
        has_room = not any(first) or any(text and not further_rows(text) for text in first)
        texts = (named(s["text"]) for s in slides if has_room or not s["section"])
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
        self.is_filled = self.board.fill is not None
        oldest = min((stay.began for stay in self.stays.values()), default=real_time())
        self.preemptions = [one for one in self.preemptions if one.ends >= oldest - 600]


def _value_came_or_went(before, after):
    is_same = "=" in before and named(before) == named(after)
    return is_same and bool(value_in(before)) != bool(value_in(after))
