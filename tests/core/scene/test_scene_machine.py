"""After any run of commands, expiries, outages and restarts, the sign shows what the rules say.

The model steps through whole seconds, and shares nothing with the scene's event times.
"""

import asyncio
import math
from contextlib import ExitStack
from types import SimpleNamespace

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from tests.support.protocols import CAN
from tests.support.virtual import Rig, virtual_runner

IDS = st.sampled_from("abc")
LIFE = st.sampled_from([0, 0, 3, 20, 400])
SPAN = st.sampled_from([1, 2, 3, 7, 30, 290])


class Model:
    def __init__(self):
        self.now, self.births, self.screen = 0, 0, True
        self.items = {}  # by ("text", section), ("slide", id) or ("alert", id)
        self.turns = {}  # by section: the item's birth, and the seconds that it has had
        self.top = None

    def put(self, key, text, life, **keys):
        self.births += 1
        born = 0 if key[0] == "text" else getattr(self.items.get(key), "born", self.births)
        ends = self.now + (life or math.inf)
        self.items[key] = SimpleNamespace(kind=key[0], text=text, ends=ends, born=born, **keys)
        self.settle()

    def ring(self, section):
        ring = [i for i in self.items.values() if i.kind != "alert" and i.section == section]
        return sorted(ring, key=lambda item: item.born)

    def settle(self):
        alerts = [item for item in self.items.values() if item.kind == "alert"]
        covered = self.top is not None
        self.top = min(alerts, key=lambda item: (-item.priority, item.born), default=None)
        if self.top:
            self.top.waited = 0
        for section in range(3):
            ring = self.ring(section)
            born, had = self.turns.pop(section, (-1, 0))
            if not ring:
                continue
            had = 0 if covered or self.top else had
            now = next((item for item in ring if item.born == born), None)
            if now is None or (len(ring) > 1 and had >= now.turn):
                born, had = next((i.born for i in ring if i.born > born), ring[0].born), 0
            self.turns[section] = born, had

    def tick(self):
        self.now += 1
        for item in self.items.values():
            if item is self.top:
                item.left -= 1
            elif item.kind == "alert" and item.left < math.inf:
                item.waited += 1
        self.turns = {section: (born, had + 1) for section, (born, had) in self.turns.items()}
        self.settle()
        over = {k for k, i in self.items.items() if i.ends <= self.now}
        over |= {
            k for k, i in self.items.items() if k[0] == "alert" and (not i.left or i.waited >= 300)
        }
        for key in over:
            del self.items[key]
        self.settle()

    def texts(self):
        if not (self.screen or (self.top and self.top.wake)):
            return {}
        if self.top:
            return {0: self.top.text}
        turns = self.turns.items()
        return {s: next(i.text for i in self.ring(s) if i.born == born) for s, (born, _) in turns}


class Lobby(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.runner = self.stack.enter_context(virtual_runner())
        self.model, self.results, self.count = Model(), [], 0
        self.steps = 0
        self.sure_from = 0  # until then, an outage may still be unnoticed

    @initialize(protocol=st.sampled_from(list(CAN)), firmware=st.sampled_from(["current", "old"]))
    def start(self, protocol, firmware):
        async def build():
            refresh = 0 if "replies" in CAN[protocol] else 5
            keys = {"poll_interval": 2, "timeout": 0.05, "gap": 0, "refresh_interval": refresh}
            return await Rig(protocol=protocol, firmware=firmware, **keys).start()

        self.rig, self.has_relays = self.runner.run(build()), "relays" in CAN[protocol]
        self.sections = 1 if protocol.startswith("ocs") else 3
        self.second = self.runner.get_loop().time()

    def send(self, **command):
        async def submit():
            self.results.append(self.rig.submit(**command))

        self.runner.run(submit())

    def text(self):
        self.count += 1
        return str(self.count)

    def sleep_until(self, moment):
        loop = self.runner.get_loop()
        self.runner.run(asyncio.sleep(moment - loop.time()))
        loop.clock.now = moment  # no rounding error

    @rule(section=st.integers(0, 2), life=LIFE)
    def standing_text(self, section, life):
        section, text = section % self.sections, self.text()
        self.send(text=text, section=section, area={"x": 32 * section}, expire_after=life)
        self.model.put(("text", section), text, life, section=section, turn=5)

    @rule(name=IDS, turn=st.integers(1, 4), life=LIFE)
    def slide(self, name, turn, life):
        section, text = (name == "c") % self.sections, self.text()
        keys = {
            "section": section,
            "area": {"x": 32 * section},
            "duration": turn,
            "expire_after": life,
        }
        self.send(slide={"id": name, "text": text, **keys})
        self.model.put(("slide", name), text, life, section=section, turn=turn)

    @rule(
        name=IDS,
        priority=st.integers(0, 2),
        duration=st.sampled_from([0, 2, 10]),
        wake=st.booleans(),
        relay=st.integers(1, 2),
        life=LIFE,
    )
    def alert(self, name, duration, life, **keys):
        text = self.text()
        self.send(
            alert={"id": name, "text": text, "duration": duration, "expire_after": life, **keys}
        )
        self.model.put(("alert", name), text, life, left=duration or math.inf, waited=0, **keys)

    @rule(kind=st.sampled_from(["alert", "slide"]), name=IDS | st.just(True))
    def remove(self, kind, name):
        self.send(**{"dismiss" if kind == "alert" else "remove_slide": name})
        items = self.model.items.items()
        self.model.items = {k: i for k, i in items if k[0] != kind or name not in (True, k[1])}
        self.model.settle()

    @rule(on=st.booleans())
    def screen(self, on):
        self.send(screen=on)
        self.model.screen = on

    @rule(how=st.sampled_from(["power", "cable", "silence"]))
    def outage(self, how):
        board = self.rig.board
        faults = {"power": board.power_off, "cable": self.rig.plug.pull}

        async def strike():
            faults.get(how, lambda: setattr(board, "silent", True))()

        self.runner.run(strike())
        self.sure_from = math.inf

    @rule()
    def repair(self):
        async def mend():
            self.rig.board.power_on()
            self.rig.board.silent, self.rig.plug.plugged = False, True

        self.runner.run(mend())
        self.sure_from = min(self.sure_from, self.model.now + 7)

    @rule(seconds=SPAN)
    def restart(self, seconds):
        self.runner.run(self.rig.restart(seconds))
        self.wait(seconds + 3)

    @rule(seconds=SPAN)
    def wait(self, seconds):
        """Commands come on whole seconds, and the sign is read half way between."""
        self.second += seconds
        for _ in range(seconds - 1):
            self.model.tick()
        self.sleep_until(self.second - 0.5)
        if self.model.now >= self.sure_from:
            self.check(self.model, self.rig.board)
        self.sleep_until(self.second)
        self.model.tick()

    @invariant()
    def look_after_most_steps(self):
        self.steps += 1
        if self.steps % 4:
            self.wait(1)

    def check(self, model, board):
        assert board.texts == model.texts()
        assert (self.rig.sign.state["alert"] or {}).get("text") == (model.top and model.top.text)
        if self.has_relays:
            assert board.relays == {n: bool(model.top and model.top.relay == n) for n in (1, 2)}
        assert all(result.done() for result in self.results)

    def teardown(self):
        with self.stack:
            if hasattr(self, "rig"):
                self.repair()
                self.wait(9)


TestLobby = Lobby.TestCase
TestLobby.settings = settings(phases=["generate"], max_examples=70, stateful_step_count=30)
