"""Seeded property tests of the codecs and parsers."""

import random
import re
import unicodedata

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from led_sign import parse_settings
from led_sign.protocols.decode import fields_of
from led_sign.protocols.registry import PROTOCOLS
from led_sign.transport.reply import MAX_BUFFER
from tests.support.generation import both_generations
from tests.support.parsers import PARSERS
from tests.support.protocols import answering_protocols, done, every_protocol
from tests.support.screen import GLYPHS
from tests.support.virtual import rig, virtual, virtual_runner

pytestmark = both_generations

CODES = [
    "![",
    "!]",
    "!",
    "]",
    "/",
    "/C1",
    "0042",
    "\x10\x03",
    "\x10\x02",
    "\xa0",
    "\xf1",
    "\0",
    "\\~",
]
TEXTS = st.lists(
    st.sampled_from([*CODES, "가", "똠", "\n", "→", "🔥"]) | st.text(max_size=3), max_size=6
).map("".join)
PIECES = [b"\x10\x02\x00", b"\x10\x03", b"\x0f\xff", b"![0", b"![", b"!]", b"\x01\x03", b"\x01\x10"]
PIECES += [b"/", b"/F01", b"\x00\x11\x94", b"\xa2", b"\xf1\x00", b"0", b"22"]
NOISE = st.lists(st.sampled_from(PIECES) | st.binary(max_size=6), max_size=10).map(b"".join)


def is_plain(char, protocol, charset):
    """In the sign's own font, by the docs."""
    if protocol.startswith("ocs"):
        return char in "₩→←" or ("!" <= char <= "}" and char != "\\")
    if charset == "unicode":
        kind = unicodedata.category(char)
        return char <= "\uffff" and kind[0] not in "CZ" and kind != "Mn" and char != "\u20e3"
    return "!" <= char <= "~" or ("가" <= char <= "힣" and len(char.encode("euc_kr")) == 2)


def pattern_for(text, protocol, charset):
    """Each plain character and each symbol in its place, and a stand-in for any other."""
    symbols = {} if protocol.startswith("ocs") else {c: chr(0xE000 + n) for n, c in GLYPHS.items()}
    pattern = ""
    for char in re.sub("\u200d.", "\u200d", re.sub("°(?= ?[CF])..?", "\u200d", text)):
        if is_plain(char, protocol, charset):
            pattern += re.escape(char)
        elif char not in " \n":
            pattern += symbols.get(char, ".*")
    return pattern


@every_protocol
@pytest.mark.parametrize("charset", ["ksx1001", "unicode"])
@settings(max_examples=50)
@given(TEXTS)
@example("x!]![0042!]")
@example("A/S /C1")
@example("Ⅎ崡⽃")  # as UTF-16, these hold the bytes of ! ] and /
def test_any_text_is_shown_as_text_and_does_nothing_else(protocol, charset, text):
    async def check():
        r = await rig(protocol=protocol, charset=charset)
        r.sent.clear()
        result = await r.submit(text=text)
        if result.status == "invalid":
            assert (result.field, "holds" in result.message, r.sent) == ("text", True, [])
            return
        composed = unicodedata.normalize("NFC", text)
        board = r.board
        assert result.status == done(protocol)
        if protocol == "dabit_modbus" and board.old and "garbles" in "".join(result.warnings):
            return
        on_screen = "".join(board.texts.values()).replace(" ", "")
        assert re.fullmatch(pattern_for(composed, protocol, charset), on_screen)
        assert list(board.frames)[-len(r.sent) :] == r.sent
        assert (board.resets, board.flash_writes, list(board.pulses)) == (0, 0, [])
        assert (board.screen_on, board.brightness, board.image) == (True, 100, 0)
        assert set(board.live) <= {0}
        assert all(len(set(shown.colors)) <= 1 for shown in board.live.values())

    with virtual_runner() as runner:
        runner.run(check())


@pytest.mark.parametrize("name", PARSERS)
@settings(max_examples=50)
@given(NOISE, NOISE)
def test_a_reply_is_found_after_noise_and_not_before_its_last_byte(name, before, after):
    parse, reply = PARSERS[name]
    good = parse(reply)
    assert good.status == "ok"
    assert all(parse(reply[:size]) is None for size in range(len(reply)))
    assert parse(reply + after) == good
    if parse(before) is None:
        assert parse(before + reply) == good


@pytest.mark.parametrize("name", [name for name in PARSERS if "modbus" in name or "check" in name])
def test_a_checked_reply_with_a_flipped_bit_is_not_taken(name):
    parse, reply = PARSERS[name]
    for bit in range(len(reply) * 8):
        garbled = (int.from_bytes(reply) ^ 1 << bit).to_bytes(len(reply))
        assert parse(garbled) is None


@every_protocol
@given(st.sampled_from([reply[:n] for _, reply in PARSERS.values() for n in (1, 5, 6)]), NOISE)
def test_arbitrary_bytes_crash_neither_the_decoder_nor_the_simulator(protocol, head, noise):
    entry, keys = PROTOCOLS[protocol], parse_settings("a", {"url": "COM3", "protocol": protocol})

    async def feed():
        return entry.simulator(keys).feed(head + noise)

    for data in (head + noise, noise):
        fields, broken = fields_of(data, entry.decoder, keys)
        assert broken or not data.strip() or fields
        assert all(data[f.offset : f.offset + len(f.data)] == f.data for f in fields)
    with virtual_runner() as runner:
        assert isinstance(runner.run(feed()), bytes)


@answering_protocols
@virtual
async def test_a_split_reply_is_parsed_after_a_megabyte_of_noise_that_is_not_kept(protocol):
    r = await rig(protocol=protocol)
    noise, line, sizes = random.Random(1), r.plug._receiver, []

    def noisy(board, reply, write):
        for _ in range(250):
            write(noise.randbytes(4096))
            sizes.append(len(line._pending.heard))
        for byte in reply:
            write(bytes([byte]))

    r.line.reply = noisy
    assert await r.status(image=3) == "ok"
    assert max(sizes) <= MAX_BUFFER
