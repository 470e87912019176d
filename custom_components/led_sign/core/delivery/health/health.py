"""Whether a sign and its features are there, judged from its replies. No I/O."""

import logging
from enum import Enum, auto

from ...model.results import DONE, REFUSED, UNHEARD, Outcome, Status
from ...protocols.driver import Driver, Feature

_LOGGER = logging.getLogger(__name__)
MAX_MISSES = 3
HOUR = 3600
REPLIES = ("ok", "unsupported", "rejected", "error", "no_reply")


class Probe(Enum):
    CLOCK = auto()
    PING = auto()


def answered(outcome: Outcome) -> bool:
    """A refusal comes from a working sign; a failure may not."""
    return outcome.status in DONE or outcome.status in REFUSED


class Health:
    def __init__(self, driver: Driver) -> None:
        self.online: bool | None = None  # None until the first verdict
        self.doubtful = True  # nothing but a probe may go out
        self.misses = 0
        self.failure = "no reply from the sign"
        self.last_reply: str | None = None
        # It has never answered a probe, and may be a board that knows only messages.
        self.unproven = driver.may_ignore_probes
        self._driver = driver
        self._benched: dict[Feature, float] = {}
        self._clock_lacking_until = self._clock_resting_until = 0.0
        self._clock_failures = 0
        self._failed_probe: Probe | None = None

    def available(self, feature: Feature, now: float) -> bool:
        if feature is Feature.CLOCK and now < self._clock_lacking_until:
            return False
        return bool(self.online) and now >= self._benched.get(feature, 0)

    def summary(self, now: float) -> object:
        """Differs whenever something that a user can see has changed."""
        benched = [feature for feature, until in self._benched.items() if now < until]
        return self.online, self.last_reply, benched, now < self._clock_lacking_until

    def next_probe(self, now: float) -> Probe:
        has_clock = Feature.CLOCK in self._driver.features and now >= self._clock_resting_until
        return Probe.CLOCK if has_clock and self._failed_probe is not Probe.CLOCK else Probe.PING

    def heard(self, outcome: Outcome, feature: Feature | None, now: float) -> None:
        if self._driver.replies and outcome.status is not Status.INVALID:
            self.last_reply = "no_reply" if outcome.status in UNHEARD else outcome.status.value
        self.doubtful = not answered(outcome)
        if self.doubtful:
            return
        self.misses = 0
        if not self.online:
            if self.online is False:
                _LOGGER.info("%s is online again", self._driver.settings.name)
            self.online = True
            self._reinstate()
        if feature and outcome.status is Status.UNSUPPORTED:
            self._benched[feature] = now + HOUR
        elif feature and outcome.status in DONE:
            self._benched.pop(feature, None)
            if feature is Feature.CLOCK:
                self._clock_lacking_until = self._clock_resting_until = 0

    def _reinstate(self) -> None:
        self._benched.clear()
        self._clock_lacking_until = self._clock_resting_until = 0
        # The clock probes that failed meanwhile say nothing of the clock.
        self._clock_failures, self._failed_probe = 0, None

    def probed(self, probe: Probe, outcome: Outcome, now: float) -> None:
        """Learn which probe this board answers. Call after heard()."""
        clock_failed = self._failed_probe is Probe.CLOCK
        self._failed_probe = None if answered(outcome) else probe
        if not answered(outcome):
            return
        if self.unproven and outcome.code is not None:
            self.unproven = False
            self._reinstate()
        if probe is Probe.PING:
            self._clock_failures += clock_failed
            if clock_failed and self._clock_failures >= 2:
                self._clock_resting_until = now + HOUR
        elif outcome.status in DONE:
            self._clock_failures = 0
        else:
            self._clock_resting_until = now + HOUR
            if outcome.status is Status.UNSUPPORTED:
                self._clock_lacking_until = now + HOUR

    def knows_only_messages(self, now: float) -> None:
        self._benched = dict.fromkeys(self._driver.features, now + 2 * HOUR)

    def missed(self, why: str | None, *, alone: bool) -> None:
        """A probe met silence or a failure. A sign never seen gets one try of a shared line."""
        self.misses += 1
        if self.misses >= MAX_MISSES or (self.online is None and not alone):
            self.go_offline(why)

    def go_offline(self, why: str | None) -> None:
        if self.online is not False:
            _LOGGER.warning("%s is offline: %s", self._driver.settings.name, why)
        self.online, self.doubtful, self.failure = False, True, why or self.failure
