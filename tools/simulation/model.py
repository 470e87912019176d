"""What the manual promises of one sign. It shares no code with the core.

Each key has the values that it may have by now. As a rule that is the last one. Earlier ones stay
possible where a kill may have lost a command, or where the board may have refused it or failed it
three times. Alerts with a duration count as over, since we look only once things have settled.
"""

import math
from dataclasses import dataclass, field

from .scenario import SLIDES
from .texts import as_drawn
from .windows import is_open
from .world import look_at, now, real_time

SETTLE = 100  # seconds after the last fault, by which all must be as wanted
LATEST = 5.6  # a relay frame's 5 seconds, and the wait for its reply
STORED_AFTER = 2.0  # a front end's lazy save, and two slow writes


@dataclass(eq=False)
class Wish:
    value: object
    at: float = -math.inf
    until: float = math.inf
    stored_at: float = -math.inf
    faults_before: int = 0
    confirmed: bool = False
    shaky: bool = False  # it may have been lost or given up


@dataclass(eq=False)
class Sent:
    command: dict
    at: float = field(default_factory=now)
    published: float = field(default_factory=real_time)
    wishes: list = field(default_factory=list)
    ended: list = field(default_factory=list)  # the alerts that it dismissed
    holders: list = field(default_factory=list)  # the alerts that it left
    repeats: set = field(default_factory=set)  # its keys that may ask for what was so already
    lost_unseen: set = field(default_factory=set)  # when it came
    status: str | None = None


class Model:
    def __init__(self, board, log, setup, shares):
        self.board, self.log, self.setup, self.shares = board, log, setup, shares
        self.protocol = setup.keys["protocol"]
        self.has_relays = self.protocol in ("dabit_hex", "dabit_ascii")
        self.wired = 4 if self.has_relays else 0
        self.wishes = {}  # by key, oldest first
        self.sent, self.pulses, self.spent_ons = [], {}, set()
        self.strays = set()  # texts that went out, but that a kill erased from the record
        self.wholes = {}  # by the name of a message of rows, how many are beneath its first
        self.base = as_drawn(setup.keys.get("base_text", {}))
        if "beneath" in self.base:
            self.wholes[self.base["text"]] = self.base["beneath"]
        self.refused = set()  # outputs whose last frame the board refused
        self.faults = self.kills = self.brightness_writes = 0
        self.lost_unseen = set()  # the keys that a power cut has undone, and we cannot know
        self.flaky_until = self.early_replies_until = -math.inf
        self.began = now()

    def possible(self, key, before=math.inf):
        found = []
        for wish in reversed(self.wishes.get(key, ())):
            found.append(wish)
            if not wish.shaky and wish.at < before:
                return found
        return [*found, Wish(None)]

    def _alerts(self, before=math.inf):
        keys = (key for key in self.wishes if key[0] == "alert")
        return [wish.value for key in keys for wish in self.possible(key, before) if wish.value]

    def _wish(self, sent, key, value, life=0):
        wish = Wish(value, now(), now() + (life or math.inf), now() + STORED_AFTER, self.faults)
        wish.shaky = _gets_one_try(value) or (value is not None and now() < self.flaky_until)
        if any(before.value == value for before in self.wishes.get(key, ())):
            sent.repeats.add(key[0])
        self.wishes.setdefault(key, []).append(wish)
        sent.wishes.append(wish)

    @property
    def is_in_the_clear(self):
        alerts = [alert for alert in self._alerts() if alert["id"] != "notify"]
        return not alerts and all(wish.value is not False for wish in self.possible(("screen",)))

    def command(self, command, age=0):
        self.sent.append(sent := Sent(command, published=real_time() - age))
        sent.lost_unseen = self.lost_unseen
        for keys in (command, command.get("alert", {}), command.get("slide", {})):
            if "beneath" in keys and not self.protocol.startswith("ocs"):
                self.wholes[keys["text"]] = keys["beneath"]
        for key, value in command.items():
            if key == "text":
                self._wish(sent, (key, command["section"]), value, command.get("expire_after"))
            elif key in ("alert", "slide"):
                self._wish(sent, (key, value["id"]), value, value.get("expire_after"))
            elif key in ("dismiss", "remove_slide"):
                for name in SLIDES if value is True else value:
                    ended = ("alert" if key == "dismiss" else "slide", name)
                    sent.ended += [wish.value for wish in self.possible(ended) if wish.value]
                    self._wish(sent, ended, None)
            elif key == "screen" or (key == "image" and not self.protocol.startswith("ocs")):
                self._wish(sent, (key,), value)
            elif not self.has_relays or value == 900:
                pass
            elif key == "brightness":
                self._wish(sent, (key,), value)
            elif key == "auto_brightness":
                self._wish(sent, ("brightness",), "auto" if value else "manual")
            elif key == "relay_2" and not (value and age >= 5):
                self._wish(sent, (key,), value or None)
            elif key == "pulse_1":
                self.pulses[round(value * 10)] = [sent, False]
        sent.holders = self._alerts()
        return sent

    def fault(self, *, flaky_for=None):
        """A flaky board answers its probes, so what it fails three times is given up."""
        self.faults += 1
        if flaky_for is not None:
            self.flaky_until = max(self.flaky_until, now() + flaky_for)
        for wishes in self.wishes.values():
            for wish in wishes:
                at_risk = flaky_for is not None or self.faults - wish.faults_before >= 3
                wish.shaky |= at_risk and wish.value is not None and not wish.confirmed

    def lost_power(self):
        self.lost_unseen = {"screen", "image", "brightness", "outputs"}

    def has_noticed(self):
        """A probe has told of the power cut, or we have started anew."""
        self.lost_unseen = set()

    def stalled(self, seconds):
        """It has just ended. What was not stored before it is still not."""
        self.fault(flaky_for=0)
        for wishes in self.wishes.values():
            for wish in wishes:
                if wish.stored_at > now() - seconds:
                    wish.stored_at += seconds

    def killed(self):
        self.kills += 1
        self.fault()
        for sent in self.sent:
            sent.status = sent.status or "lost"
            for wish in sent.wishes:
                if wish.stored_at > now():
                    wish.shaky = True
                    self.strays.add(_text_of(wish.value))

    def time_is_wrong(self):
        """A record that was written by a wrong clock cannot tell how long ago that was."""
        for wishes in self.wishes.values():
            for wish in wishes:
                wish.until = min(wish.until, -wish.until if wish.until < math.inf else math.inf)

    def switched(self, output, value):
        """The board has obeyed its part of a relay frame."""
        self.refused.discard(output)
        if output == 1 and value:
            sent, arrived = self.pulses[value]
            assert not arrived, f"a second pulse for {sent}"
            assert real_time() < sent.published + LATEST, f"a late pulse for {sent}"
            assert sent.status not in ("offline", "busy"), f"a pulse for {sent}"
            self.pulses[value][1] = True
        elif output == 2 and value:
            wanted = any(wish.value for wish in self.possible(("relay_2",), now() - 0.6))
            if not (wanted and self.setup.keys["restore_relays"]):
                ons = (s for s in self.sent if s.command.get("relay_2") and s not in self.spent_ons)
                fresh = next((sent for sent in ons if real_time() < sent.published + LATEST), None)
                assert fresh, "an ON twice, or late"
                self.spent_ons.add(fresh)
        elif value:
            holders = [alert.get("relay") for alert in self._alerts(now() - 0.6)]
            assert output in holders, f"output {output} went on with no alert"

    def answered(self, sent, result):
        sent.status, command = result.status, sent.command
        if command.keys() & {"alert", "dismiss", "relay_2"}:
            for wish in sent.wishes:
                wish.stored_at = min(wish.stored_at, now())
        if "pulse_1" in command and self.has_relays:
            arrived = self.pulses[round(command["pulse_1"] * 10)][1]
            assert result.status == "unconfirmed" or arrived == (result.status == "ok"), sent
        if result.status != "ok":
            return
        for wish in sent.wishes:
            wish.confirmed = True
            wish.shaky = False
        self.shares.note("results that are ok", judged=self._check_ok(sent))

    def _check_ok(self, sent):
        """Returns whether all that it claims could be judged."""
        if now() < self.early_replies_until:  # a reply that a long cut has held back
            return False
        first = max(n for n, look in enumerate(self.log) if look.at <= sent.at)
        looks, judged = [*self.log[first:], look_at(self.board)], True
        for needs, holds in self._claims(sent):
            is_left_behind = needs == "strays" and self._has_stray(looks[-1])
            if is_left_behind or needs in self.lost_unseen | sent.lost_unseen:
                judged = False
            else:
                assert any(map(holds, looks)), f"a false ok for {sent.command}: {looks}"
        return judged

    def _claims(self, sent):
        """Each is true at some moment. It comes with what an unseen power cut may have undone."""
        command = sent.command
        for key, field_ in (("screen", "lit"), ("brightness", "brightness"), ("image", "image")):
            if key in command and not (key == "screen" and self.protocol == "dabit_modbus"):
                yield (
                    key if key in sent.repeats else None,
                    lambda look, key=key, field_=field_: getattr(look, field_) == command[key],
                )
        if "auto_brightness" in command:
            yield (
                "brightness",
                lambda look: (look.brightness == "auto") == command["auto_brightness"],
            )
        if "relay_2" in command:
            yield None, lambda look: (2 in look.outputs) == command["relay_2"]
        for output in (3, 4):
            if f"relay_{output}" in command:
                yield None, lambda look, output=output: output not in look.outputs
        if "fill" in command:
            yield None, lambda look: look.filled
        if "pages" in command:
            yield None, lambda look: look.pages == command["pages"]
        if "sync_clock" in command:
            yield None, lambda look: look.has_the_time
        if "restart" in command:
            yield None, lambda _: self.board.restarts
        yield from self._claims_of_messages(sent)
        yield from self._claims_of_alerts(sent)

    def _claims_of_messages(self, sent):
        command = sent.command
        if command.get("text"):  # one that a kill has left behind may be in its way
            yield "strays", lambda look: look.texts.get(command["section"]) == command["text"]
        elif "text" in command:
            gone = {wish.value for wish in self.wishes["text", command["section"]]} - self.strays
            yield (
                None,
                lambda look: look.filled or look.newest.get(command["section"], 0) not in gone,
            )
        for keys in (command, command.get("alert", {})):
            if (name := keys.get("text")) in self.wholes:
                yield None, lambda look, name=name: self._is_all_there(look, name)
        if slide := command.get("slide"):
            yield None, lambda look: look.newest.get(slide["section"]) == slide["text"]
        if "values" in command:
            number = command["values"]["v"]
            newer = {s.command["values"]["v"] for s in self._since(sent) if "values" in s.command}
            allowed = {number, *newer}
            yield None, lambda look: look.filled or look.values <= allowed or self._has_stray(look)
        if command.keys() & {"dismiss", "remove_slide"}:
            texts = {notice["text"] for notice in sent.ended} - self.strays
            yield None, lambda look: look.filled or texts.isdisjoint(look.texts.values())

    def _claims_of_alerts(self, sent):
        command, since = sent.command, self._since(sent)
        if alert := command.get("alert"):
            yield None, lambda look: look.texts.get(0) == alert["text"]
            outlasted = any(s.command.keys() & {"alert", "dismiss"} for s in since)
            if not (outlasted or _ends(alert)):
                if alert.get("wake") and self.protocol != "dabit_modbus":
                    yield None, lambda look: look.texts.get(0) == alert["text"] and look.lit
                if 0 < alert.get("relay", 0) <= self.wired:
                    yield "outputs", lambda look: alert["relay"] in look.outputs
        if "dismiss" in command:
            outputs = {alert.get("relay") for alert in sent.ended}
            outputs -= {alert.get("relay") for alert in sent.holders}
            outputs -= {s.command["alert"].get("relay") for s in since if "alert" in s.command}
            yield None, lambda look: outputs.isdisjoint(look.outputs)

    def _since(self, sent):
        return self.sent[self.sent.index(sent) + 1 :]

    def _has_stray(self, look):
        return not self.strays.isdisjoint(look.newest.values())

    def _is_all_there(self, look, name):
        others = set(look.texts.values()) - self.strays - {name}
        rows = [row for row in look.rows if row == name or row not in self.strays]
        return look.texts.get(0) == name and not others and rows == [name] * self.wholes[name]

    def left(self, told):
        """The sign has been taken out, and the user told what may still be on."""
        if self.protocol.startswith("ocs"):  # it never tells whether a frame arrived
            return
        look = look_at(self.board)
        for output in look.outputs & {3, 4}:
            assert f"relay_{output}" in told, f"output {output} was left on"
        text = look.texts.get(0, "") if self.board.fill is None else ""
        assert "alert" in told or not text.startswith(("A", "N")) or text in self.strays, (
            f"{text} was left"
        )

    def _agree(self, key, claim, same=lambda value, claim: value == claim):
        """What the sign's state says must be possible. From here on, it is certain."""
        for wish in self.possible(key):
            value = wish.value
            timed = isinstance(value, dict) and key[0] == "alert" and _ends(value)
            may_be_over = timed or wish.until < now() or _gets_one_try(value)
            may_be_on = abs(wish.until) > now() - SETTLE / 2
            if value and claim is not None and may_be_on and same(value, claim):
                del self.wishes[key][self.wishes[key].index(wish) + 1 :]
                wish.shaky = _gets_one_try(value)  # which may be yet to come
                return value
            if (not value or may_be_over) and not claim and (value == claim or key[1:]):
                self.wishes[key] = [Wish(claim if key[0] != "text" else None, confirmed=True)]
                return claim
        raise AssertionError(f"{key} is {claim!r}, but may only be {self.possible(key)}")

    def check_settled(self, state, brightness_limited):
        assert all(sent.status for sent in self.sent), "a command has no result"
        earned = 25 * (now() - self.began) / 86400
        assert self.brightness_writes <= 200 + earned + self.kills, "too many flash writes"
        look = look_at(self.board)
        alerts = [self._notice("alert", name, state["alerts"]) for name in "cba"]
        slides = [self._notice("slide", name, state["slides"]) for name in SLIDES]
        for claim in state["slides"]:
            assert (claim["phase"] == "active") == is_open(claim["during"]), (
                f"{claim} is in another phase"
            )
        slides = [one for one in slides if one and is_open(one.get("during"))]
        top = next(filter(None, alerts), None)
        assert not (top and _ends(top)), f"{top} has outlasted its duration"
        lit = self._check_screen(state, top, look)
        for section in range(4):
            text = self._agree(("text", section), state["sections"].get(str(section)) or None)
            text = text or (None if section else self.base.get("text"))
            ring = {s["text"] for s in slides if s["section"] == section} | {text} - {None}
            if top:
                ring = {top["text"]} if section == 0 else set()
            if section and (first := (look.texts if lit else look.newest).get(0)) in self.wholes:
                if first in self.strays:  # it covers this section only if the record had it
                    self.shares.note("sections once settled", judged=False)
                    continue
                ring = set()
            self.shares.note("sections once settled", judged=True)
            if not lit and self.protocol == "dabit_modbus":
                ring = set()
            self._check_section((look.texts if lit else look.newest).get(section), ring)
        if lit and not look.filled and (first := look.texts.get(0)) not in self.strays:
            rows = [row for row in look.rows if row not in self.strays]
            assert self._is_all_there(look, first) if first in self.wholes else not rows, look
        self._check_settings(state, look, brightness_limited)
        self._check_outputs(top, look)

    def _notice(self, kind, name, claims):
        claim = next((one["text"] for one in claims if one["id"] == name), None)
        return self._agree((kind, name), claim, lambda value, claim: value["text"] == claim)

    def _check_screen(self, state, top, look):
        if top and top.get("wake"):
            lit = True
        else:
            lit = self._agree(("screen",), {"ON": True, "OFF": False, None: None}[state["screen"]])
        if lit is not None and self.protocol != "dabit_modbus":
            assert look.lit == lit, f"the screen should be {'on' if lit else 'off'}"
        return lit is not False

    def _check_section(self, shown, ring):
        lasting = len(ring) == 1 or (ring and not any(map(_gets_one_try, ring)))
        if self.board.fill is not None:
            last = (s for s in reversed(self.sent) if s.command.keys() & {"fill", "text", "alert"})
            latest = next(s for s in last if "fill" in s.command or s.status == "ok")
            assert "fill" in latest.command, "a fill has outlasted a message"
        elif shown is None:
            assert not lasting, f"{ring} is missing"
        else:
            assert shown in ring or (self._is_stray(shown) and not lasting), f"{shown} for {ring}"

    def _is_stray(self, shown):
        if self.protocol == "ocs_onechips":  # a text takes several frames, and a kill may cut it
            return any(text.startswith(shown) for text in self.strays)
        return shown in self.strays

    def _check_settings(self, state, look, brightness_limited):
        image = self._agree(("image",), state["image"])
        claim = "auto" if state["auto_brightness"] == "ON" else state["brightness"]
        if claim == "auto" and "auto" not in (w.value for w in self.possible(("brightness",))):
            claim = None  # the board told of it itself
        if claim != "auto":  # a board tells that of itself, even if a kill has lost the wish
            self._agree(("brightness",), claim, lambda value, claim: value in (claim, "manual"))
        if self.lost_unseen:  # only text and a dark screen are refreshed
            return
        if image is not None and not (self.protocol == "dabit_modbus" and state["screen"] == "OFF"):
            assert look.image == image, f"image {look.image} for {image}"
        if claim is not None and not brightness_limited:
            assert look.brightness in (claim, 99 if claim == 100 else claim), (
                f"brightness {look.brightness} for {claim}"
            )

    def _check_outputs(self, top, look):
        held = top.get("relay") if top and top.get("relay", 9) <= self.wired else None
        for output in (3, 4):
            if output in look.outputs:
                assert output == held, f"output {output} is on after its alert"
            elif output not in self.refused:
                assert output != held or self.lost_unseen, f"output {output} is off"
        if 2 in look.outputs - self.refused:
            assert any(wish.value for wish in self.possible(("relay_2",))), "output 2 is on"


def _ends(alert):
    return alert.get("duration") != 0


def _gets_one_try(value):
    """The scenario's finite repeats begin with R."""
    return _text_of(value).startswith("R")


def _text_of(value):
    if isinstance(value, dict):
        return value["text"]
    return value if isinstance(value, str) else ""
