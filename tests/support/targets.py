"""What the fuzzer feeds. Each target takes any bytes, and raises only for a defect."""

import json
from contextlib import suppress
from functools import partial
from zoneinfo import ZoneInfo

from led_sign import InvalidInput, parse_settings
from led_sign.model import table_command
from led_sign.model.results import Outcome, Status, refusal
from led_sign.model.schema import parse_command, request_id_of
from led_sign.protocols.dabit_ascii.frames import parse_reply
from led_sign.protocols.decode import fields_of
from led_sign.protocols.registry import PROTOCOLS
from led_sign.scene.timetable import Calendar, Timetable
from led_sign.typeset.preview import Screen, render
from mqtt_agent.dispatch import payload

from .parsers import PARSERS
from .site import ROOT

CONTROLS = {name: parse_settings("a", {"url": "COM3", "protocol": name}) for name in PROTOCOLS}
VECTORS = json.loads((ROOT / "tests/data/vectors.json").read_text())["dabit_hex"]
SEEDS = [reply for _, reply in PARSERS.values()]
SEEDS += [json.dumps(vector["command"]).encode() for vector in VECTORS]
SEEDS += [bytes.fromhex(vector["frames"][0]) for vector in VECTORS]
SEEDS += [
    b'{"alert":{"text":[{"field":"hour"}],"id":1,"priority":2,"duration":0,"relay":1},"dismiss":true}',
    b'{"slide":{"text":"a\\nb","effect":"bounce","margin":30,"spacing":0,"speed":0,"align":"right"}}',
    b'{"text":"x","font_size":64,"area":{"x":92,"y":28,"width":1},"color":[1,2,3],"request_id":1}',
    b"![010/P0000/F0303/C1a//b/U002/i20!]00",
    b"![0081<32> DIBD600T\r\n!]",
    "문구,시작,종료,요일,시간,색상\n점검,2027. 1. 4.,4-Feb-2027,평일,오전 9시~18:00,빨강".encode(),
    b'text;days;id;duration\r\n"a""b";mon-fri;1;5 s',
    b"22:00-2:30|sat,holidays|2027-03-28 02:30|2027-10-31T02:30+01:00",
    b"\xf1\x00\x20\x31\xfe\xa2123\x00\xa1\x03\x00",
]


def replies(protocol, data):
    """Each parser alone, and then a whole dialogue in which every reply is these bytes."""
    for name, (parse, _) in PARSERS.items():
        if name.split()[0] in protocol:
            assert isinstance(parse(data), Outcome | None)
    driver = PROTOCOLS[protocol].driver(CONTROLS[protocol])
    for dialogue in (driver.identify(thorough=False), driver.read_clock()):
        with suppress(StopIteration):
            request = next(dialogue)
            for _ in range(4):
                request = dialogue.send(request.parse(data) or Outcome(Status.UNCONFIRMED))
    if "ascii" in protocol:
        parse_reply("81", "81", False, data)


def tables(data):
    try:
        keys = table_command(data, [])
    except InvalidInput:
        return
    assert len(parse_command(keys).slides) == len(keys["slides"])


def windows(data):
    """Its keys are parted by bars. A phase holds for as long as it says."""
    cells = data.decode(errors="replace").split("|")
    given = {
        k: cell for k, cell in zip(("time", "days", "from", "until"), cells, strict=False) if cell
    }
    try:
        during = parse_command({"slide": {"text": "a", "during": given}}).slide.during
    except InvalidInput:
        return
    timetable = Timetable(during, Calendar(ZoneInfo("Europe/Berlin"), "KR"))
    for moment in (1_806_192_000, 1_824_940_800):  # just before its clocks change
        spell = timetable.spell_at(moment)
        assert spell.until > moment
        last = min(spell.until, moment + 10**7) - 1
        assert Timetable(during, timetable.calendar).spell_at(last).phase is spell.phase


def decoders(data):
    for name, entry in PROTOCOLS.items():
        fields_of(data, entry.decoder, CONTROLS[name])


def command(data):
    """From a payload to the frames and the picture of every protocol."""
    keys = None
    try:
        keys = payload.read(data, None, [])
        parsed = parse_command(keys)
    except InvalidInput as error:
        json.dumps(refusal("a", error, request_id_of(keys)).as_dict(), allow_nan=False)
        return
    notices = (notice.message for notice in (parsed.alert, parsed.slide) if notice)
    for message in filter(None, (parsed.message, *notices, *sum(parsed.pages or (), ()))):
        for name, entry in PROTOCOLS.items():
            driver = entry.driver(CONTROLS[name])
            with suppress(InvalidInput):
                layout = driver.lay_out(message)
                assert next(driver.show(layout)).frame
                render(Screen(96, 32, (layout,))).encode()


TARGETS = {
    "tables": tables,
    "windows": windows,
    **{name: partial(replies, name) for name, entry in PROTOCOLS.items() if entry.driver.replies},
    "decoders": decoders,
    "command": command,
}
