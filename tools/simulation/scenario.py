"""A scenario is plain data: one line of signs, and steps. Its seed fixes all of it.

Outputs have roles, so that a board's log tells whose frame it was: 1 is pulsed, 2 is switched,
and 3 and 4 belong to alerts. Each text is unique, and each pulse has a length of its own.
"""

import random
from typing import NamedTuple

from .texts import in_section, message

PROTOCOLS = ["dabit_hex"] * 4 + ["dabit_ascii"] * 3 + ["dabit_modbus", "ocs_onechips"]
PRIORITIES = {"a": 1, "b": 2, "c": 3}
SLIDES = "abcd"
ROUNDS, STEPS = 5, 45


class Setup(NamedTuple):
    seed: int
    link: str  # "tcp" holds bytes back while its cable is cut; "serial" loses them
    keys: dict  # the settings that all signs have
    firmwares: list  # one for each sign
    unseen_cuts: bool  # boards with a clock battery may lose power between two probes
    save_seconds: float


class Places(NamedTuple):
    sections: int  # that a scenario uses
    homes: dict  # by a slide's id, its usual section
    has_windows: bool


class Step(NamedTuple):
    pause: float  # before it
    kind: str
    sign: int = 0
    detail: object = None


def _setup(seed, luck):
    protocol = luck.choice(PROTOCOLS)
    unseen_cuts = protocol.startswith("ocs") or luck.random() < 0.2
    keys = {
        "protocol": protocol,
        "relays": 4,
        "crc": luck.random() < 0.5,
        "checksum": luck.random() < 0.5,
        "restore_relays": luck.random() < 0.3,
        "auto_sync_clock": luck.random() < 0.5,
        # Elsewhere a refresh would only hide what the other rules miss.
        "refresh_interval": 40 if unseen_cuts else luck.choice([0, 0, 300]),
    }
    if protocol.startswith("dabit") and luck.random() < 0.35:
        keys["fallback_after"] = luck.choice([30, 60])
    firmwares = [luck.choice(["old", "current"]) for _ in range(luck.choice([1, 1, 2, 4]))]
    if protocol == "dabit_modbus" and len(firmwares) > 1 and "fallback_after" in keys:
        keys["fallback_after"] *= len(firmwares) // 2 + 1  # as the manual advises for such a line
    if luck.random() < 0.25:
        rows = [{"rows": ["B0", "+B0"]}] * (protocol != "ocs_onechips")
        keys["base_text"] = luck.choice([{"text": "B0", "area": {"height": 32}}, *rows])
    link, save_seconds = luck.choice(["tcp", "tcp", "serial"]), luck.choice([0.002, 0.02, 0.3])
    return Setup(seed, link, keys, firmwares, unseen_cuts, save_seconds)


def _slide(luck, number, places):
    name = luck.choice(SLIDES)
    moves = luck.random() < 0.1  # out of its usual section
    words = message(
        luck, places.sections, f"S{number}", (places.homes[name] + moves) % places.sections
    )
    during = {"during": _window(luck)} if places.has_windows and luck.random() < 0.5 else {}
    return {"id": name, "duration": luck.choice([2, 7]), **words, **during}


def _window(luck):
    """A scenario begins at 10:30, and most last for a quarter of an hour."""
    start, end = (f"10:{minute}" for minute in sorted(luck.sample(range(29, 46), 2)))
    return luck.choice(
        [
            {"time": f"{start}-{end}"},
            {"time": f"{end}-{start}"},
            {"from": f"2026-06-09T{start}:00"},
            {"until": f"2026-06-09T{end}:00"},
        ]
    )


def _value(luck, number):
    return {"values": {"v": luck.choice([100_000 + number] * 5 + [None])}}


def _quiet_command(luck, number, places):
    """Of a lobby, where little pre-empts what is being read."""
    options = [
        (12, {"slide": _slide(luck, number, places)}),
        (1, {"alert": {"id": "notify", **message(luck, places.sections, f"N{number}")}}),
        (
            0.3,
            {"alert": {"id": "a", "priority": 1, **message(luck, places.sections, f"A{number}")}},
        ),
        (0.5, message(luck, places.sections, f"T{number}", luck.randrange(places.sections))),
        (1, {"pulse_1": (number + 1) / 10}),
        (4, _value(luck, number)),
    ]
    weights, commands = zip(*options, strict=True)
    return luck.choices(commands, weights)[0]


def _command(luck, number, places):
    choose, section = luck.choice, luck.randrange(places.sections)
    name = choose("abc")
    alert = {
        "id": name,
        "priority": PRIORITIES[name],
        **message(luck, places.sections, f"A{number}"),
    }
    alert |= choose([{"duration": 0}, {"duration": 0}, {"duration": 0.5}, {"duration": 8}, {}])
    alert |= {"wake": choose([True, False])}
    alert |= choose([{}, {"relay": 3}, {"relay": 3}, {"relay": 4}])
    slide = _slide(luck, number, places)
    text = message(luck, places.sections, f"T{number}", section)
    options = [
        (6, text),
        (1, text | {"expire_after": choose([1, 15, 1500])}),
        (1, text | {"screen": choose([True, False])}),
        (1, {"text": f"R{number}", **in_section(section), "repeat": 1}),
        (1, {"text": "", "section": section}),
        (5, {"alert": alert}),
        (0.5, {"alert": {"id": "notify", **message(luck, places.sections, f"N{number}")}}),
        (3, _value(luck, number)),
        (3, {"dismiss": name}),
        (3, {"dismiss": True}),
        (1, {"slide": slide | {"expire_after": choose([0, 10])}}),
        (1, {"remove_slide": choose([name, True])}),
        (3, {"screen": choose([True, False])}),
        (2, {"brightness": luck.randint(1, 99)}),
        (0.5, {"auto_brightness": choose([True, False])}),
        (2, {"image": luck.randrange(3)}),
        (4, {"pulse_1": (number + 1) / 10}),
        (3, {"relay_2": choose([True, False])}),
        (0.5, {choose(["relay_3", "relay_4"]): False}),
        (0.5, {"sync_clock": True}),
        (0.5, {"pages": choose([[], ["P1"], ["P2", "P1"]])}),
        (0.3, {"fill": "red"}),
        (0.3, {"restart": True}),
        (0.3, {"brightness": 900}),
    ]
    weights, commands = zip(*options, strict=True)
    return luck.choices(commands, weights)[0]


def _fault(luck, setup):
    choose = luck.choice
    seconds, which = choose([0.1, 0.5, 2, 5]), choose(["all", "messages", "messages", "relays"])
    battery = luck.random() < 0.5
    # A board with a battery shows no trace of a cut, so it must miss a probe.
    dark = 65 if battery and not setup.unseen_cuts else choose([3, 8, 40])
    options = [
        (4, "answer", (choose([0x10, 0x20, 0x40, 0x80, 0x80, 0x80]), which, seconds)),
        (2, "silence", (which, seconds)),
        (2, "lose replies", (which, seconds)),
        (1, "noise", seconds),
        (3, "cut", (choose([0.3, 2, 15]), choose([0.2, 3, 12]))),
        (1, "idle closes", choose([2, 4])),
        (2, "power cut", (dark, battery)),
        (1, "clock back", choose([60, 7200])),
        (1, "clock right", None),
        (1, "reload", None),
        (0.2, "lower outputs", None),
        (1, "disable", None),
        (3, "kill", choose([0, 1, 30])),
        (1, "reboot behind", 7200),
        (2, "stall", choose([0.7, 3, 20])),
        (1, "suspend", choose([3, 20])),
        (2, "held up", choose([1, 4.5, 20])),
    ]
    return luck.choices(options, [option[0] for option in options])[0][1:]


def _quiet_round(luck, setup, first, places):
    sign = luck.randrange(len(setup.firmwares))
    steps = [Step(0, "command", sign, {"dismiss": True, "screen": True})]
    for number in range(first + 1, first + STEPS):
        pause = round(luck.choice([0.3, 2, 6]) * luck.uniform(0.5, 1.5), 4)
        steps.append(Step(pause, "command", sign, _quiet_command(luck, number, places)))
    if "fallback_after" in setup.keys:
        steps.append(
            Step(luck.choice([0, 0.02, 0.1, 1, 20]), "fall silent", 0, luck.choice(["kill", "cut"]))
        )
    return [*steps, Step(0, "settle")]


def scenario(seed):
    luck = random.Random(seed)
    setup, steps = _setup(seed, luck), []
    most = {"ocs_onechips": 1, "dabit_modbus": 3}.get(setup.keys["protocol"], 4)
    sections = min(most, luck.choice([2, 2, 3, 4]))
    homes = {name: luck.randrange(sections) for name in SLIDES}
    places = Places(sections, homes, luck.random() < 0.3)
    dimmer = luck.random() < 0.05  # runs into the ration of brightness writes
    for _ in range(ROUNDS):
        if luck.random() < (0.3 if "fallback_after" in setup.keys else 0.15):
            steps += _quiet_round(luck, setup, len(steps), places)
            continue
        trouble = luck.choice([0, 0.05, 0.15, 0.3])
        for _ in range(STEPS):
            pause = luck.choice([0, 0, 0.004, 0.015, 0.05, 0.3, 1, 6]) * luck.uniform(0.5, 1.5)
            sign = luck.randrange(len(setup.firmwares))
            if luck.random() < trouble:
                kind, detail = _fault(luck, setup)
                steps.append(Step(round(pause, 4), kind, sign, detail))
            else:
                command = _command(luck, len(steps), places)
                steps.append(Step(round(pause, 4), "command", sign, command))
            if dimmer:
                steps.append(Step(0.3, "command", 0, {"brightness": luck.randint(1, 99)}))
        steps.append(Step(0, "settle"))
    return setup, steps
