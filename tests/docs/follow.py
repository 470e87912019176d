"""Follows one page as its reader would. It needs a network of its own, for the ports in the page.

| Block | Is |
|---|---|
| `sh` | Commands that must succeed. Those that keep running get a terminal of their own |
| `console` | A command, and what it prints. `…` stands for anything |
| `yaml`, `ini` | A file, named by its first line. Home Assistant's tests run the actions |
| `text screen` | What every simulated sign comes to show. `…` stands for anything |
| `text printed` | Lines that some terminal prints after the last command |
| `text typed` | A line for the first simulator |
"""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

from tests.support.site import ROOT, program

from .pages import INSTALL, blocks_of

_KEEPS_RUNNING = {  # and what each prints once it is ready
    "led-sign agent": "started; signs",
    "led-sign simulate": '"powered"',
    "/usr/sbin/mosquitto": "running",
    "mosquitto_sub": "availability online",
}
# The first two need the network, and have tests of their own. The last is what runs us.
_RUN_ELSEWHERE = (INSTALL, "scripts/demo", "scripts/test")
_CHANGES_NOTHING = ("led-sign status", "curl -s -w")  # so they may be asked again


def wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, what()
        time.sleep(0.2)


def pattern_of(text):
    words = (r"\s+".join(map(re.escape, part.split())) for part in text.split("…"))
    return re.compile(".*".join(words), re.DOTALL)


class Terminal:
    def __init__(self, command, log):
        self.command, self._log, self.read_to = command, log, 0
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                ["bash", "-c", f"exec {command}"],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
            )

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    @property
    def screen(self):
        lines = [line for line in self.output.split("\n")[:-1] if line.startswith("{")]
        return "".join("".join(json.loads(lines[-1])["texts"].values()).split())

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        self.process.wait(30)


class Reader(ExitStack):
    def __init__(self):
        super().__init__()
        self.terminals = []

    def _running(self, start):
        return [one for one in self.terminals if one.command.startswith(start)]

    def _mark(self):
        for terminal in self.terminals:
            terminal.read_to = len(terminal.output)

    def start(self, command, ready):
        terminal = Terminal(command, Path(f"terminal-{time.monotonic_ns()}.log"))
        self.callback(terminal.process.kill)
        self.terminals.append(terminal)
        wait_for(lambda: ready in terminal.output, lambda: terminal.output)
        if command.startswith("led-sign agent"):
            status = command.replace("agent", "status", 1)
            wait_for(lambda: self._run(status).returncode == 0, lambda: terminal.output)

    def _run(self, command):
        how = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        return subprocess.run(["bash", "-c", command], input="yes\n" * 50, timeout=60, **how)

    def sh(self, text):
        commands = re.findall(r"^\S.*(?:\n .*)*", text, re.MULTILINE)
        for command in commands:
            ready = next((v for k, v in _KEEPS_RUNNING.items() if command.startswith(k)), None)
            self._mark()
            if ready:
                self.start(command, ready)
            elif command.partition("    #")[0] not in _RUN_ELSEWHERE:
                done = self._run(command)
                assert done.returncode == 0, f"{command}\n{done.stdout}"

    def console(self, text):
        command, wanted = re.fullmatch(r"\$ ((?:.*\\\n)*.*)\n((?s:.*))", text).groups()
        self._mark()
        printed = []

        def prints_it():
            printed.append(self._run(command).stdout)
            return pattern_of(wanted).search(printed[-1])

        if command.startswith(_CHANGES_NOTHING):
            wait_for(prints_it, lambda: printed[-1])
        else:
            assert prints_it(), f"{command}\n{printed[-1]}"

    def yaml(self, text):
        if not text.startswith("action: led_sign."):
            name = re.match(r"# (\S+)\n", text)[1]
            Path(name).write_text(text, encoding="utf-8")

    ini = yaml

    def text(self, _):
        """A sketch, with nothing to run."""

    def text_screen(self, text):
        signs, wanted = self._running("led-sign simulate"), pattern_of("".join(text.split()))
        wait_for(
            lambda: signs and all(wanted.fullmatch(sign.screen) for sign in signs),
            lambda: f"{[sign.screen for sign in signs]} is not {text}",
        )

    def text_printed(self, text):
        def news():
            return "".join(terminal.output[terminal.read_to :] for terminal in self.terminals)

        wait_for(lambda: all(pattern_of(one).search(news()) for one in text.splitlines()), news)

    def text_typed(self, text):
        self._mark()
        keyboard = self._running("led-sign simulate")[0].process.stdin
        keyboard.write(text.encode())
        keyboard.flush()

    def stop(self, start):
        [terminal] = self._running(start)
        terminal.stop()
        self.terminals.remove(terminal)


def main(page):
    os.environ["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN
    Path("examples").symlink_to(ROOT / "examples")
    Path("debian.conf").write_text("user root\n")
    with Reader() as reader:
        reader.start(f"{program('mosquitto')} -c debian.conf", "running")
        for block in blocks_of(page):
            print(block.text, flush=True)
            getattr(reader, block.kind.replace(" ", "_"))(block.text)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
