"""`simulate` on a pseudo-terminal."""

import asyncio
import fcntl
import json
import os
import re
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

from led_sign.protocols import DARK, Dot
from mqtt_agent.simulator.blocks import fit
from tests.support.site import ROOT, until

ENTER, LEAVE = "\x1b[?1049h", "\x1b[r\x1b[?25h\x1b[?1049l"
RED, BLUE = (255, 0, 0), (0, 0, 255)


class Terminal:
    def __init__(self, *flags, size=(30, 100), **environment):
        self.keys, self.screen = os.openpty()
        termios.tcsetwinsize(self.screen, size)
        self.modes = termios.tcgetattr(self.screen)
        os.set_blocking(self.keys, False)
        self._written = b""
        self.child = subprocess.Popen(
            [sys.executable, "-m", "mqtt_agent", "simulate", "--port", "0", *flags],
            **dict.fromkeys(("stdin", "stdout", "stderr"), self.screen),
            cwd=ROOT,
            env=os.environ | {"TERM": "xterm", "NO_COLOR": "", "PYTHONUTF8": "1"} | environment,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )

    async def __aenter__(self):
        asyncio.get_running_loop().add_reader(self.keys, self._read)
        return self

    async def __aexit__(self, *_):
        asyncio.get_running_loop().remove_reader(self.keys)
        self.child.kill()
        self.child.wait()
        os.close(self.keys)
        os.close(self.screen)

    def _read(self):
        with suppress(BlockingIOError):
            self._written += os.read(self.keys, 65536)

    @property
    def output(self):
        return self._written.decode(errors="replace")

    @property
    def picture(self):
        """The rows that were drawn last, the caption among them."""
        frames = re.findall("\x1b7(.*?)\x1b8", self.output)
        return re.split(r"\x1b\[\d+H", frames[-1])[1:] if frames else [""]

    async def url(self):
        await until(lambda: "flash_writes" in self.output)
        return re.search(r"tcp://[\d.:]+", self.output)[0]


async def test_the_picture_follows_the_board_and_the_terminal(cli):
    async with Terminal() as terminal:
        url = await terminal.url()
        await until(lambda: terminal.picture[-1] == f"96x32  {url}")
        assert len(terminal.picture) == 17
        assert "\x1b[18;30r" in terminal.output  # only what is below it scrolls
        assert "38;5;231m▀" in terminal.picture[0]  # the white diagonals

        await cli("send", "--url", url, json.dumps({"text": "Moving " * 4, "color": "red"}))
        first = await until(lambda: "38;5;196m" in "".join(rows := terminal.picture) and rows)
        await until(lambda: terminal.picture != first)
        await until(lambda: '"0": "Moving' in terminal.output)

        termios.tcsetwinsize(terminal.screen, (24, 80))
        await until(lambda: len(terminal.picture) == 9)
        assert "\x1b[10;24r" in terminal.output
        await until(lambda: re.search("[⠁-⣿]", "".join(terminal.picture)))
        termios.tcsetwinsize(terminal.screen, (10, 40))
        await until(lambda: terminal.picture[-1].startswith("Cut to 80x20 of 96x32"))

        os.write(terminal.keys, b"power off\n")
        await until(lambda: '"powered": false' in terminal.output)
        os.write(terminal.keys, b"\x03")
        await until(lambda: terminal.output.endswith(LEAVE) and terminal.child.poll() == 0)
        assert terminal.output.count(ENTER) == 1
        assert termios.tcgetattr(terminal.screen) == terminal.modes


async def test_no_color_and_a_text_with_control_codes():
    async with Terminal("--width", "64", "--height", "16", NO_COLOR="1") as terminal:
        port = int((await terminal.url()).rpartition(":")[2])
        # Our own driver would leave such characters out, so this is a frame of another program.
        text = "A\x1b[5m\x9b5m"
        data = bytes([0x94, 0, 0, 99, 1, 1, 3, 1, 1, 0, 20, 4, 0, 0, 0, 0, 0])
        data += b"\x01\x00" * len(text) + text.encode("utf-16-be")
        _, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(b"\x10\x02\x00" + len(data).to_bytes(2) + data + b"\x10\x03")
        await until(lambda: r'"A\u001b[5m\u009b5m"' in terminal.output)
        writer.close()
        await until(lambda: "█" in "".join(terminal.picture))
        assert [len(row) for row in terminal.picture[:-1]] == [64] * 8
        assert not re.search("\x9b|\x1b\\[[\\d;]+m", terminal.output)
        terminal.child.terminate()
        await until(lambda: terminal.output.endswith(LEAVE))


@pytest.mark.parametrize(
    ("flags", "term"),
    [(["--no-picture"], "xterm"), ([], "dumb"), (["--protocol", "ocs_onechips"], "xterm")],
)
async def test_without_a_picture_there_are_only_lines(flags, term):
    async with Terminal(*flags, TERM=term) as terminal:
        await until(lambda: terminal.output.endswith("}\r\n"))
        url, state = terminal.output.splitlines()
        assert (url, json.loads(state)["powered"]) == (await terminal.url(), True)


def test_a_text_on_a_background_stays_legible_in_braille_and_without_colour():
    picture = [[Dot(RED, BLUE), Dot(ground=BLUE)]] * 4
    assert fit(picture, 1, 1, colored=True)[0] == ["\x1b[48;5;21m\x1b[38;5;196m⡇\x1b[m"]
    assert fit(picture, 1, 1, colored=False)[0] == ["⢸"]
    assert fit(picture, 2, 2, colored=False)[0] == [" █", " █"]


def test_odd_sizes_dim_dots_and_a_terminal_with_no_room():
    picture = [[Dot((14, 0, 0), DARK)] * 3] * 3
    assert fit(picture, 3, 2, colored=False) == (["███", "▀▀▀"], "3x3")
    assert fit(picture, 2, 1, colored=False) == (["⠿⠇"], "3x3")
    assert "38;5;52m" in fit(picture, 2, 1, colored=True)[0][0]
    assert fit(picture, 2, 0, colored=False) == ([], "Cut to 3x0 of 3x3")
