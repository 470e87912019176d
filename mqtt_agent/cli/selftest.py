"""`selftest`: walks a sign through what it can do, and asks a person what they see."""

import argparse
import sys
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from led_sign import Buses, InvalidInput, Result, Sign, Status
from led_sign.delivery import MAX_OFFSET
from led_sign.installer import connect
from led_sign.model import SUCCESSFUL

from .common import DONE, FAILED, Commands, add_command, add_settings, settings_of, whole_number
from .questions import Left, Person
from .selftest_report import Report, new_file
from .selftest_steps import (
    CLOCK,
    FALLBACK_SECONDS,
    Step,
    announcement,
    fallback,
    steps_for,
    tidying,
)

_PASSED = "passed"


def register(commands: Commands) -> None:
    parser = add_command(commands, "selftest", selftest, log_level="error")
    parser.add_argument("target", nargs="?", metavar="URL", help="the same as --url")
    parser.add_argument(
        "--output", "-o", type=Path, metavar="FILE", help="default: led-sign-selftest.json"
    )
    parser.add_argument(
        "--relay", type=whole_number(1, 4), metavar="N", help="also pulse this output for a second"
    )
    add_settings(parser)


class _Walk:
    """One run through the steps, and what went wrong in it."""

    def __init__(self, sign: Sign, report: Report) -> None:
        self._sign = sign
        self._report = report
        self._buses = Buses()
        self._person = Person()
        self._failed: list[str] = []
        self._unfinished = True
        sign.on_frame = lambda frame: report.frame(frame.direction, frame.data)

    @property
    def verdict(self) -> str:
        verdicts = [f"failed: {', '.join(self._failed)}"] if self._failed else []
        if self._unfinished:
            verdicts.append("not finished")
        return "; ".join(verdicts) or _PASSED

    async def run(self, steps: list[Step]) -> None:
        """Raises Left."""
        if (await self._person.ask("Begin?")).choice != "yes":
            return
        await self._sign.start(self._buses)
        try:
            for step in steps:
                self._person.check_present()
                if not await self._take(step):
                    return
            await self._fall_back()
            self._unfinished = False
        finally:
            await self._tidy()
            await self._sign.stop()

    async def _take(self, step: Step) -> bool:
        """Returns whether the sign is still there for another step."""
        self._report.begin(step.name, step.command)
        if not step.offered:
            self._skip(step)
            return True
        if step.consent and (await self._person.ask(step.consent)).choice != "yes":
            self._report.add(skipped="not allowed when asked")
            return True
        result = await self._send(step)
        # Without a reply the sign may still have obeyed, which only the person can tell.
        if result.status not in SUCCESSFUL | {Status.UNCONFIRMED}:
            return self._sign.online
        if step.name == CLOCK and not await self._read_clock():
            return True
        await self._ask(step)
        return True

    async def _fall_back(self) -> None:
        """A second sign, with a fallback, shows a text and then falls silent."""
        step, settings = fallback(self._sign), self._sign.settings
        self._report.begin(step.name, step.command)
        if not step.offered:
            self._skip(step)
            return
        usual, self._sign = (
            self._sign,
            Sign(replace(settings, fallback_after=FALLBACK_SECONDS, fallback_text=None)),
        )
        self._sign.on_frame = usual.on_frame
        await usual.stop()
        try:
            await self._sign.start(self._buses)
            result = await self._send(step)
            await self._sign.stop()
            if result.status in SUCCESSFUL:
                await self._ask(step)
        finally:
            await self._sign.stop()
            self._sign = Sign(settings)
            self._sign.on_frame = usual.on_frame
            await self._sign.start(self._buses)

    def _skip(self, step: Step) -> None:
        print(f"{step.name}: skipped, as this {self._sign.driver.title} sign lacks it")
        self._report.add(skipped="the protocol lacks it")

    async def _ask(self, step: Step) -> None:
        self._report.add(question=step.question)
        answer = await self._person.ask(f"{step.name}: {step.question}")
        self._report.add(answer=answer.choice, note=answer.note or None)
        if answer.choice == "no" and not step.only_asks:
            self._fail(step.name)

    async def _send(self, step: Step) -> Result:
        result = await self._sign.submit(step.command)
        facts = result.as_dict()
        del facts["sign"], facts["request_id"]
        if result.status in (Status.DEFERRED, Status.OFFLINE):  # nothing is kept once we end
            facts["message"] = self._sign.failure
        self._report.add(result=facts)
        if result.status not in SUCCESSFUL:
            self._fail(step.name, f"{result.status}: {facts['message']}")
        return result

    async def _read_clock(self) -> bool:
        """Returns whether there is a reading. The sign's state tells only what was sent."""
        settings = self._sign.settings
        try:
            async with connect(self._buses, settings) as connection:
                connection.on_frame = self._report.frame
                outcome = await connection.talk(lambda driver: driver.read_clock())
            reading, cause = outcome.value, outcome.message or "it holds no date and time"
        except OSError as error:
            reading, cause = None, str(error)
        if reading is None:
            self._report.add(read_back={"failure": cause})
            self._fail(CLOCK, f"cannot read it back: {cause}")
            return False
        now = datetime.now(settings.timezone).replace(tzinfo=None, microsecond=0)
        offset = round((reading - now).total_seconds())
        self._report.add(read_back={"time": str(reading), "seconds_ahead": offset})
        print(f"{CLOCK}: the sign reads {reading}")
        if abs(offset) > MAX_OFFSET:
            self._fail(CLOCK, f"it is {abs(offset)} seconds off what was just set")
        return True

    async def _tidy(self) -> None:
        for step in tidying(self._sign):
            if step.offered:
                self._report.begin(step.name, step.command)
                await self._send(step)

    def _fail(self, name: str, cause: str = "") -> None:
        if name not in self._failed:
            self._failed.append(name)
        if cause:
            with suppress(OSError):  # a terminal that has hung up must not stop the tidying
                print(f"led-sign: {name}: {cause}", file=sys.stderr)


def _check_relay(sign: Sign, relay: int) -> None:
    if not sign.offers("relays"):
        raise InvalidInput("relay", "this sign has no relays (settings: protocol, relays)")
    if relay > sign.settings.relays:
        wired = sign.settings.relays
        raise InvalidInput("relay", f"this sign has {wired} outputs wired (setting: relays)")


async def selftest(args: argparse.Namespace) -> int:
    """Try what a sign can do, ask what you see, and write a report without addresses."""
    args.url = args.url or args.target
    sign = Sign(settings_of(args))
    if args.relay:
        _check_relay(sign, args.relay)
    report = Report(sign)
    walk = _Walk(sign, report)
    with new_file(args.output) as file:
        try:
            print(announcement(sign, args.relay))
            with suppress(Left):
                await walk.run(steps_for(sign, args.relay))
        finally:
            report.write(file, walk.verdict)
    print(f"Self-test {walk.verdict}. The report is in {file.name}")
    return DONE if walk.verdict == _PASSED else FAILED
