"""What became of a command."""

import asyncio
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from .causes import Cause, cause_of
from .errors import InvalidInput, LimitReached
from .warnings import kinds_of


class Status(StrEnum):
    """Ordered from best to worst."""

    OK = "ok"
    SENT = "sent"
    QUEUED = "queued"
    SUPERSEDED = "superseded"
    DEFERRED = "deferred"
    UNSUPPORTED = "unsupported"
    REJECTED = "rejected"
    BUSY = "busy"
    OFFLINE = "offline"
    UNCONFIRMED = "unconfirmed"
    ERROR = "error"
    INVALID = "invalid"


_RANK = {status: rank for rank, status in enumerate(Status)}
DONE = frozenset({Status.OK, Status.SENT})
SUCCESSFUL = DONE | {Status.QUEUED, Status.SUPERSEDED}
REFUSED = frozenset({Status.UNSUPPORTED, Status.REJECTED, Status.INVALID})
UNHEARD = frozenset({Status.UNCONFIRMED, Status.OFFLINE})


@dataclass(frozen=True, slots=True)
class Outcome:
    """The end of one exchange with a sign, or of one key of a command."""

    status: Status
    message: str | None = None
    code: int | None = None
    value: Any = None  # what a reading command read


OK = Outcome(Status.OK)
SENT = Outcome(Status.SENT)
QUEUED = Outcome(Status.QUEUED, "kept, and applied when its turn comes")
SUPERSEDED = Outcome(Status.SUPERSEDED, "replaced by a newer value")
DEFERRED = Outcome(Status.DEFERRED, "the sign does not answer; kept until it does")
SILENCE = Outcome(Status.UNCONFIRMED, Cause.NO_REPLY("no reply from the sign"))
AWAY = Outcome(Status.OFFLINE, Cause.AWAY("the sign is away; nothing was sent"))
RELAY_PATIENCE = 5  # a gate must not open long after the car has gone
TOO_LATE = Outcome(
    Status.OFFLINE, Cause.TOO_LATE(f"could not be sent within {RELAY_PATIENCE} seconds; dropped")
)

RequestId = str | int | float | None
Waiter = Callable[[Outcome], None]  # one key of a command, waiting for its outcome


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The one answer that every command gets."""

    sign: str
    request_id: RequestId = None
    status: Status
    code: int | None = None
    field: str | None = None
    message: str | None = None
    warnings: tuple[str, ...] = ()
    results: dict[str, Status] | None = None

    def as_dict(self) -> dict[str, Any]:
        """The result as plain JSON values."""
        data: dict[str, Any] = {
            "sign": self.sign,
            "request_id": self.request_id,
            "status": self.status.value,
            "code": self.code,
            "field": self.field,
            "message": self.message and str(self.message),
            "warnings": [str(warning) for warning in self.warnings],
        }
        if self.results:
            data["results"] = {key: status.value for key, status in self.results.items()}
        return data

    def with_kinds(self) -> dict[str, Any]:
        """The same, with the kinds of its cause and warnings, for a page that translates them."""
        data = self.as_dict()
        if cause := cause_of(self.message):
            data["cause_kind"] = cause
        if self.warnings:
            data["warning_kinds"] = kinds_of(self.warnings)
        return data


def deferred_for(seconds: float) -> Outcome:
    why = f"the sign does not answer; kept for {math.ceil(seconds)} seconds, and then dropped"
    return Outcome(Status.DEFERRED, why)


def queued_until(moment: datetime | None) -> Outcome:
    """For a slide that is outside its windows."""
    when = f"it shows from {moment:%Y-%m-%d %H:%M}" if moment else "no window of it is to come"
    return Outcome(Status.QUEUED, f"kept; {when}")


def answered(outcome: Outcome) -> bool:
    """A refusal comes from a working sign; a failure may not."""
    return outcome.status in DONE or outcome.status in REFUSED


def refusal(sign: str, error: InvalidInput, request_id: RequestId = None) -> Result:
    """The result of a command that was turned away whole."""
    status = Status.BUSY if isinstance(error, LimitReached) else Status.INVALID
    return Result(
        sign=sign, request_id=request_id, status=status, field=error.field, message=error.message
    )


def was_refused(result: asyncio.Future[Result]) -> bool:
    """Ask it right after the command was submitted. If so, the command has changed nothing."""
    return result.done() and result.result().status in (Status.INVALID, Status.BUSY)


def split(waiter: Waiter, count: int) -> Waiter:
    """A callback to call `count` times. The waiter then gets the worst outcome."""
    outcomes: list[Outcome] = []

    def settle(outcome: Outcome) -> None:
        outcomes.append(outcome)
        if len(outcomes) == count:
            waiter(max(outcomes, key=lambda one: _RANK[one.status]))

    return settle


class Arrival(NamedTuple):
    """How a command reached us."""

    source: str = "a program"  # for the log
    age: float = 0  # the seconds for which it may have been on its way


DIRECT = Arrival()


class PendingResult:
    """Gathers the outcomes of a command's keys into its result."""

    def __init__(self, sign: str, request_id: RequestId, arrival: Arrival = DIRECT) -> None:
        self.arrival = arrival
        self.future: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        self.warnings: list[str] = []
        self._late: tuple[Callable[[], Iterable[str]], ...] = ()
        self._sign = sign
        self._request_id = request_id
        self._outcomes: dict[str, Outcome | None] = {}
        self._open = 1  # held by the caller until seal()

    @property
    def source(self) -> str:
        source, request_id = self.arrival.source, self._request_id
        return source if request_id is None else f"{source} (request {request_id!r})"

    def warn(self, *warnings: str) -> None:
        self.warnings += warnings

    def warn_at_the_end(self, warnings: Callable[[], Iterable[str]]) -> None:
        """For those that may change on the way, as when a board tells its generation."""
        self._late += (warnings,)

    def waiter(self, key: str) -> Waiter:
        """A callback that must be called once. A key may have several; the worst counts."""
        self._outcomes.setdefault(key, None)
        self._open += 1

        def settle(outcome: Outcome) -> None:
            known = self._outcomes[key]
            if known is None or _RANK[outcome.status] > _RANK[known.status]:
                self._outcomes[key] = outcome
            self.seal()

        return settle

    def awaits(self, key: str) -> bool:
        """Whether the key has been given a waiter."""
        return key in self._outcomes

    def seal(self) -> None:
        self._open -= 1
        if self._open or self.future.done():
            return
        for warnings in self._late:
            self.warn(*warnings())
        outcomes = {key: outcome or OK for key, outcome in self._outcomes.items()}
        key, worst = max(outcomes.items(), key=lambda item: _RANK[item[1].status])
        statuses = {key: outcome.status for key, outcome in outcomes.items()}
        self.future.set_result(
            Result(
                sign=self._sign,
                request_id=self._request_id,
                status=worst.status,
                code=worst.code,
                field=None if worst.status in SUCCESSFUL else key,
                message=worst.message,
                warnings=tuple(dict.fromkeys(self.warnings)),
                results=statuses if len(statuses) > 1 else None,
            )
        )
