"""`decode`: a captured frame, field by field."""

import argparse
import re
import sys

from led_sign import InvalidInput
from led_sign.protocols import PROTOCOLS, fields_of, spelled

from .common import BAD_INPUT, DONE, Commands, add_command, settings_of, whole_number

_PER_LINE = 8


def register(commands: Commands) -> None:
    parser = add_command(commands, "decode", decode)
    parser.add_argument("frame", nargs="*", help="hex pairs, or an ASCII frame; default: stdin")
    parser.add_argument("--protocol", help="default: told from the first bytes")
    parser.add_argument("--map-start", "--map_start", help="of a Modbus map")
    parser.add_argument(
        "--characters", type=whole_number(1, 100), default=16, help="in each Modbus section"
    )


def _bytes_of(text: str) -> bytes:
    text = text.strip()
    if "![" in text or "!]" in text:
        try:
            return text.encode("utf-8" if re.search("/F0[23]", text) else "euc_kr")
        except UnicodeEncodeError as error:
            raise InvalidInput("frame", f"EUC-KR has no {text[error.start]!r}") from None
    data = b""
    for word in re.split(r"[\s,:;\[\]{}-]+|\\x", text):
        try:
            data += bytes.fromhex(word.lower().removeprefix("0x").removesuffix("h"))
        except ValueError:
            if not data and any(p.decoder.recognises(text.encode()) for p in PROTOCOLS.values()):
                return text.encode()
            raise InvalidInput(
                "frame", f"{word[:20]!r} at byte {len(data)} is not hex pairs"
            ) from None
    if not data:
        raise InvalidInput("frame", "is empty")
    return data


async def decode(args: argparse.Namespace) -> int:
    """Explain a frame of any protocol."""
    data = _bytes_of(" ".join(args.frame) or sys.stdin.read())
    guesses = (name for name, entry in PROTOCOLS.items() if entry.decoder.recognises(data))
    if not (name := args.protocol or next(guesses, None)):
        cause = f"no protocol begins with {spelled(data[:2])}; name one with --protocol"
        raise InvalidInput("frame", f"breaks at byte 0: {cause}")
    settings = settings_of(args, url="simulator://", protocol=name)
    entry = PROTOCOLS[settings.protocol]
    fields, broken = fields_of(data, entry.decoder, settings, args.characters)
    print(f"{entry.driver.title}, {len(data)} bytes")
    for offset, raw, label, meaning in fields:
        first, *more = [raw[at : at + _PER_LINE] for at in range(0, len(raw) or 1, _PER_LINE)]
        print(f"{offset:4}  {spelled(first):24} {label}{f': {meaning}' if meaning else ''}")
        for piece in more:
            print(f"      {spelled(piece)}")
    if broken:
        print(f"The frame {broken}")
    return BAD_INPUT if broken else DONE
