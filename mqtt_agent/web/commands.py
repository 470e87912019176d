"""A command that came by HTTP: its retries, and the status of its answer."""

import asyncio
import hashlib
import json
from collections.abc import Callable
from functools import partial
from typing import Any

from aiohttp import web

from led_sign import InvalidInput, Result, Sign, Status
from led_sign.delivery import SAVE_PATIENCE
from led_sign.model import SUCCESSFUL, Command, LimitReached, output_key

from ..dispatch.dispatcher import Dispatcher, Order
from ..store.state_file import StateFile
from ..store.switchings import MOST, Switching, Switchings
from .bodies import read_body
from .connections import connection_of
from .uploads import body_of

Answer = dict[str, Any]  # a result, with the kinds of its warnings
Reader = Callable[[list[str]], dict[str, Any] | None]  # of a command's keys. It adds its warnings
_TAKEN = {*SUCCESSFUL, Status.DEFERRED}
_NEVER_OBEYED = {Status.OFFLINE, Status.BUSY, Status.INVALID, Status.UNSUPPORTED, Status.REJECTED}
_CUT_SHORT = "the agent stopped before it had the result; it is not sent again"


def http_status(answers: list[Answer]) -> int:
    """Never 5xx, which clients retry."""
    statuses = {answer["status"] for answer in answers}
    return 200 if statuses <= _TAKEN else 400 if statuses == {Status.INVALID} else 409


def _switching_keys(command: Command) -> list[str]:
    return [output_key(number, how) for number, how in command.outputs.items() if how != "OFF"]


def _digest(keys: object) -> str:
    return hashlib.sha256(json.dumps(keys, sort_keys=True).encode()).hexdigest()[:24]


class Commands:
    def __init__(self, dispatcher: Dispatcher, switchings: Switchings, store: StateFile) -> None:
        self._store = store
        self._dispatcher = dispatcher
        self._switchings = switchings

    async def run_body(self, order: Order, request: web.Request) -> list[Answer]:
        read = partial(read_body, body_of(request), request.content_type, request.charset)
        return await self.run(order, read, connection_of(request).age)

    async def run(self, order: Order, read: Reader, age: float) -> list[Answer]:
        """An answer for each of its signs. Raises Forbidden."""
        signs, gathering = order.signs, _Gathering(order)
        try:
            order.keys = read(order.warnings)
            if order.keys is None:
                raise InvalidInput(None, "the body is empty")
            command = self._dispatcher.parse(order.keys)
            switches = _switching_keys(command)
            self._dispatcher.check(order, command)  # before an earlier result is told
            earlier = self._earlier(order, command) if switches else {}
        except InvalidInput as error:
            self._dispatcher.refuse(order, error)
            return list((await gathering.done).values())
        order.signs = [sign for sign in signs if sign.settings.id not in earlier]
        if switches:
            self._remember(order, command, gathering)
        answers = {}
        if order.signs:
            self._dispatcher.submit(order, command, age)
            answers = await gathering.done
        for sign_id, switching in earlier.items():
            answers[sign_id] = await _first_answer(command, switching) | {"sign": sign_id}
        if switches:  # so that a retry after a kill gets the same
            await asyncio.wait([self._store.save_now()], timeout=SAVE_PATIENCE)
        return [answers[sign.settings.id] for sign in signs]

    def _earlier(self, order: Order, command: Command) -> dict[str, Switching]:
        """By sign, for those that have had this very command. Raises InvalidInput."""
        if command.request_id in (None, ""):
            raise InvalidInput("request_id", "is required beside an ON or a pulse")
        found = {
            one.settings.id: self._switchings.find(*_names(one, command)) for one in order.signs
        }
        earlier = {sign_id: switching for sign_id, switching in found.items() if switching}
        if {switching.digest for switching in earlier.values()} - {_digest(order.keys)}:
            raise LimitReached("request_id", "another ON or pulse had it in the last ten minutes")
        if not self._switchings.has_room_for(len(found) - len(earlier)):
            raise LimitReached("request_id", f"{MOST:,} are being remembered already")
        return earlier

    def _remember(self, order: Order, command: Command, gathering: "_Gathering") -> None:
        def reply(result: Result) -> None:
            statuses = {(result.results or {}).get(key, result.status) for key in switches}
            self._switchings.end(
                result.sign,
                str(command.request_id),
                result.with_kinds(),
                is_final=order.is_press or not statuses <= _NEVER_OBEYED,
            )
            gathering.add(result)

        switches, digest = _switching_keys(command), _digest(order.keys)
        for sign in order.signs:
            self._switchings.begin(*_names(sign, command), digest)
        order.reply = reply


def _names(sign: Sign, command: Command) -> tuple[str, str | None, str]:
    """The sign's id, its board's place, and the request's id."""
    one = sign.settings
    place = (
        None
        if one.url.scheme == "simulator"
        else _digest([str(one.url), one.peer, one.address])[:12]
    )
    return one.id, place, str(command.request_id)


async def _first_answer(command: Command, switching: Switching) -> Answer:
    if switching.pending:
        return await asyncio.shield(switching.pending)
    unknown = Result(
        sign=switching.sign,
        request_id=command.request_id,
        status=Status.UNCONFIRMED,
        message=_CUT_SHORT,
    )
    return switching.result or unknown.as_dict()


class _Gathering:
    """The answers to an order, by sign."""

    def __init__(self, order: Order) -> None:
        self.done: asyncio.Future[dict[str, Answer]] = asyncio.get_running_loop().create_future()
        self._order = order
        self._answers: dict[str, Answer] = {}
        order.reply = self.add

    def add(self, result: Result) -> None:
        self._answers[result.sign] = result.with_kinds()
        if len(self._answers) == len(self._order.signs) and not self.done.done():
            self.done.set_result(self._answers)
