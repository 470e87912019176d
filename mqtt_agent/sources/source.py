"""One value that the config takes from somewhere."""

import logging
import time
from dataclasses import dataclass, field
from hashlib import blake2b
from itertools import islice

from led_sign import Sign
from led_sign.model import Reading, Scalar
from led_sign.transport import uptime

from ..config.sources import Count, Feed, Spec

_LOGGER = logging.getLogger(__name__)


@dataclass(eq=False, slots=True)
class Source:
    owner: str | None  # the sign whose own it is
    name: str
    spec: Spec
    value: Scalar | None = None
    has_read: bool = False  # some payload, though that may not have had its value
    trouble: str | None = None  # the last
    is_troubled: bool = False
    readers: set[Sign] = field(default_factory=set)  # that have read it since it last changed
    holders: set[Sign] = field(default_factory=set)  # for which a command has overruled it
    _fresh_at: float | None = None  # in uptime, which no step of the host's clock changes
    _stored_at: float = 0  # in Unix time, of a value from before this run

    @property
    def title(self) -> str:
        return f"{self.name} of {self.owner}" if self.owner else self.name

    @property
    def mark(self) -> str:
        """Differs once its value would mean something else. A count outlasts any change."""
        if isinstance(spec := self.spec, Count):
            return "count"
        place = spec.topic if isinstance(spec, Feed) else spec.request.url
        return blake2b(repr((place, *spec.pick)).encode(), digest_size=3).hexdigest()

    @property
    def fresh_at(self) -> float:
        """In Unix time. While the host's clock is plainly behind, nothing stored is fresh."""
        if self._fresh_at is not None:
            return round(time.time() - (uptime() - self._fresh_at), 2)
        return self._stored_at if self._stored_at <= time.time() else 0

    def reading(self) -> Reading:
        return Reading(self.value, self.fresh_at)

    def restore(self, value: Scalar | None, stored_at: float) -> None:
        self.value, self._stored_at, self._fresh_at = self.within_range(value), stored_at, None

    def age_on_a_sign(self, value: Scalar | None) -> float:
        """A state file of release 1.2 has it in each sign's record. No replay may renew that."""
        held = (sign.views.held_values().get(self.name) for sign in islice(self.holders, 1))
        return next((one[1] for one in held if one and one[0] == value), 0)

    def within_range(self, value: Scalar | None) -> Scalar | None:
        if isinstance(self.spec, Count) and isinstance(value, int):
            return min(max(value, self.spec.range[0]), self.spec.range[1])
        return value

    def set(self, value: Scalar | None, age: float) -> bool:
        """Returns whether it differs. `43` and `"43"` do."""
        before, self.value = self.value, self.within_range(value)
        self._fresh_at = uptime() - age
        return (before, type(before)) != (self.value, type(self.value))

    def note(self, trouble: str | None) -> None:
        """The log hears of it once, until it is over."""
        if trouble and not self.is_troubled:
            _LOGGER.warning("The value %s: %s", self.title, trouble)
        self.trouble, self.is_troubled = trouble or self.trouble, bool(trouble)
