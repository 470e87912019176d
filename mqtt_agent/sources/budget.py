"""How much work a payload's queries may take."""

import math
import time


class OverBudget(Exception):
    pass


class Budget:
    def __init__(self, seconds: float, *, is_the_last: bool) -> None:
        self.is_the_last = is_the_last
        self._seconds = seconds
        self._ends = math.inf

    def spend(self) -> None:
        """The time counts from the first step, and only while this thread runs."""
        now = time.thread_time()
        self._ends = min(self._ends, now + self._seconds)
        if now > self._ends:
            raise OverBudget
