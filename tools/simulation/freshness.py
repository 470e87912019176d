"""No stale value is drawn as fresh, and a sign with a fallback falls back when it should."""

import math
import re

from .texts import STALE_AFTER, value_in
from .world import now, real_time

_ON_ITS_WAY = 2.5  # seconds from the drawing of a value to its last frame, on Modbus
_TO_THE_SCREEN = 8  # the same, on a line that four signs share
_LETTER = 0.1


class Freshness:
    def __init__(self, protocol, shares, on_its_way):
        self.protocol, self.shares, self.on_its_way = protocol, shares, on_its_way
        self.written_at = -math.inf
        self.set_at = {}  # by number, for all signs
        self.endless = {""}  # the names of the alerts that must never lapse, and a blank

    def command(self, command):
        if number := command.get("values", {}).get("v"):
            self.set_at[number] = real_time()
        if command.get("alert", {}).get("duration") == 0:
            self.endless.add(command["alert"]["text"])

    def time_is_wrong(self):
        """A record that was written by a wrong clock cannot tell how old its values are."""
        self.set_at = dict.fromkeys(self.set_at, math.inf)

    def written(self, frame):
        self.written_at = now()
        found = re.search(rb"[TSAN]\d+[ -<>-~]*=(\d{6})", frame.replace(b"\0", b""))
        if found and (set_at := self.set_at.get(int(found[1]))):
            self.shares.note("values that were sent", judged=set_at < math.inf)
            age = real_time() - set_at
            assert age < STALE_AFTER + _ON_ITS_WAY, f"{found[0]} was sent {age:.1f} s old"

    def look(self, board):
        """While all is calm. A text that has been replaced may end its pass."""
        if self.protocol == "ocs_onechips" and now() < self.written_at + _LETTER:
            return  # it takes a text letter by letter, over those that it had
        for section, text in board.texts.items():
            if number := value_in(text):
                age = real_time() - self.set_at[number]
                show, played = getattr(board, "playing", {}).get(section, (None, 0))
                if show and show.shown != board.live.get(section):
                    age -= played
                assert age < STALE_AFTER + _TO_THE_SCREEN, f"{text} shows, {age:.1f} s old"

    def time_to_fall_back(self, board):
        """A picture of several sections may stay for longer, and so may one that is arriving."""
        shows = board._player.all_shows()
        is_changing = now() < self.written_at + self.on_its_way
        cycles = 4 if is_changing or len(board.live.keys() | board.playing.keys()) > 1 else 2
        longest = max((show.seconds for show in shows), default=0)
        return max(board.settings.fallback_after, cycles * longest) + 0.1

    def check_fallen_back(self, board):
        shows = (show for show, _ in board.playing.values() if board.live)
        names = {re.match(r"[ +]*(\w*)", show.text)[1] for show in shows}
        left = {name for name in names if not any(one.startswith(name) for one in self.endless)}
        assert not left, f"{left} did not fall back by {now()}"
