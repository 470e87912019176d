"""Whether a sign and its features are there, judged from its replies, and when to probe it."""

import logging
from enum import Enum, auto

from ...model.results import DONE, SILENCE, UNHEARD, Outcome, Status, answered
from ...protocols.driver import Driver, Feature
from .presence import Presence, PresenceEvent, after

_LOGGER = logging.getLogger(__name__)
_MAX_MISSES = 3
_RESTART_SECONDS = 3.0  # a board that is asked sooner may answer before it has gone down
HOUR = 3600
REPLIES = ("ok", "unsupported", "rejected", "error", "no_reply")


class Probe(Enum):
    CLOCK = auto()
    PING = auto()


Kind = Feature | Probe | None  # of a request; None is a message


class Health:
    def __init__(self, driver: Driver) -> None:
        self.presence = Presence.UNKNOWN
        self.misses = 0
        self.failure = SILENCE.message or ""
        self.last_reply: str | None = None
        self.probe_at = 0.0
        self._may_skip_probe = False
        self.ever_answered: tuple[Kind, ...] = ()
        self._unanswered: list[Kind] = []  # the kinds that met silence last time
        self._driver = driver
        self._unsupported_until: dict[Feature, float] = {}
        self._clock_lacking_until = self._clock_resting_until = 0.0
        self._clock_failures = 0
        self._failed_probe: Probe | None = None

    @property
    def online(self) -> bool:
        return self.presence in (Presence.ONLINE, Presence.DOUBTED)

    @property
    def is_away(self) -> bool:
        return self.presence is Presence.OFFLINE

    @property
    def is_silent(self) -> bool:
        return self.last_reply == "no_reply"

    @property
    def clock_has_failed(self) -> bool:
        return self._clock_failures > 0

    def available(self, feature: Feature, now: float) -> bool:
        if feature is Feature.CLOCK and now < self._clock_lacking_until:
            return False
        return self.online and now >= self._unsupported_until.get(feature, 0)

    def summary(self, now: float) -> object:
        """Differs whenever something that a user can see has changed."""
        lacking = [feature for feature, until in self._unsupported_until.items() if now < until]
        return self.online, self.last_reply, lacking, now < self._clock_lacking_until

    def assume_online(self) -> None:
        self.presence = Presence.ASSUMED

    def link_opened(self, now: float) -> None:
        self.presence = after(self.presence, PresenceEvent.LINK_OPENED)
        self.probe_now()
        if self.presence is Presence.ONLINE:
            self.schedule_probe(now)

    def doubt(self) -> None:
        self.presence = after(self.presence, PresenceEvent.DOUBT)

    def restarting(self, now: float) -> None:
        self.doubt()
        self.probe_at = now + _RESTART_SECONDS

    def gone(self, why: str | None) -> None:
        if self.presence is not Presence.OFFLINE:
            _LOGGER.warning("%s is offline: %s", self._driver.settings.name, why)
        self.presence = after(self.presence, PresenceEvent.GONE)
        self.failure = why or self.failure

    def missed(self, why: str | None, *, shared_line: bool) -> None:
        """A probe met silence or a failure. A sign never seen gets one try of a shared line."""
        self.misses += 1
        if self.misses >= _MAX_MISSES or (self.presence is Presence.UNKNOWN and shared_line):
            self.gone(why)

    def heard(self, outcome: Outcome, kind: Kind, now: float) -> bool:
        """Returns whether the board may have lost power."""
        if self._driver.replies and outcome.status is not Status.INVALID:
            self.last_reply = "no_reply" if outcome.status in UNHEARD else outcome.status.value
        if answered(outcome):
            self._answered(outcome, kind, now)
        else:
            self.doubt()
            self.probe_now()
        if outcome.status not in UNHEARD:
            if kind in self._unanswered:
                self._unanswered.remove(kind)
            return False
        if kind in self._unanswered:  # it may just ignore this kind, but never a message
            return kind is None
        self._unanswered.append(kind)
        return True

    def _answered(self, outcome: Outcome, kind: Kind, now: float) -> None:
        if self.presence is Presence.OFFLINE:
            _LOGGER.info("%s is online again", self._driver.settings.name)
        if not self.online:  # what failed meanwhile says nothing of a feature, or of the clock
            self._unsupported_until.clear()
            self._clock_lacking_until = self._clock_resting_until = 0
            self._clock_failures, self._failed_probe = 0, None
        self.presence, self.misses = after(self.presence, PresenceEvent.ANSWERED), 0
        if kind not in self.ever_answered:
            self.ever_answered += (kind,)
        if not isinstance(kind, Feature):
            return
        if outcome.status is Status.UNSUPPORTED:
            self._unsupported_until[kind] = now + HOUR
        elif outcome.status in DONE:
            self._unsupported_until.pop(kind, None)
            if kind is Feature.CLOCK:
                self._clock_lacking_until = self._clock_resting_until = 0

    def lacks_all_features(self, until: float) -> None:
        self._unsupported_until = dict.fromkeys(self._driver.features, until)

    def probe_now(self) -> None:
        self.probe_at, self._may_skip_probe = 0, False

    def skip_probe(self, now: float) -> None:
        """One that is due, unless it has a cause of its own or the one before it was skipped."""
        if self._may_skip_probe and now >= self.probe_at:
            self._may_skip_probe = False
            self.probe_at += self._driver.settings.poll_interval

    def schedule_probe(self, now: float, *, soon: bool = False) -> None:
        poll = self._driver.settings.poll_interval
        self._may_skip_probe = False
        if self.presence is Presence.OFFLINE:
            self.probe_at = now + min(poll, 2 ** min(max(self.misses - _MAX_MISSES, 0), 16))
        elif self.presence is not Presence.ONLINE:
            self.probe_now()
        elif soon:
            self.probe_at = now
        else:
            # On a common grid, a large fleet wakes the process once for many probes.
            grid = poll / 10
            self.probe_at = (now + poll) // grid * grid
            self._may_skip_probe = True

    def next_probe(self, now: float) -> Probe:
        has_clock = Feature.CLOCK in self._driver.features and now >= self._clock_resting_until
        return Probe.CLOCK if has_clock and self._failed_probe is not Probe.CLOCK else Probe.PING

    def probed(self, probe: Probe, outcome: Outcome, now: float) -> None:
        """Learn which probe this board answers. Call after heard()."""
        clock_failed = self._failed_probe is Probe.CLOCK
        self._failed_probe = None if answered(outcome) else probe
        if not answered(outcome):
            return
        if probe is Probe.CLOCK and outcome.status in DONE:
            self._clock_failures, self._clock_lacking_until = 0, 0
        elif probe is Probe.CLOCK or clock_failed:
            self._rest_clock(now)
            if probe is Probe.CLOCK and outcome.status is Status.UNSUPPORTED:
                self._clock_lacking_until = now + HOUR + self._driver.settings.poll_interval

    def _rest_clock(self, now: float) -> None:
        """Ever longer. It may have been noise, and without the clock a power cut goes unseen."""
        polls = 2 ** min(self._clock_failures, 16) - 1
        self._clock_resting_until = now + min(polls * self._driver.settings.poll_interval, HOUR)
        self._clock_failures += 1
