"""The keys of commands that wait for the board."""

from collections.abc import Callable
from typing import NamedTuple

from ...model.results import Outcome, Waiter
from ...scene.entries import SlotName
from .belief import Belief
from .picture import Picture
from .plans import Traits
from .verdict import Wish, verdict


class _Waiting(NamedTuple):
    wish: Wish
    waiter: Waiter
    order: int  # its command's place among those of the sign


class Wishes:
    __slots__ = ("_waiting",)

    def __init__(self) -> None:
        self._waiting: list[_Waiting] = []

    def add(self, wish: Wish, waiter: Waiter, order: int) -> None:
        self._waiting.append(_Waiting(wish, waiter, order))

    @property
    def first_order(self) -> int | None:
        return self._waiting[0].order if self._waiting else None

    @property
    def awaits_a_section(self) -> bool:
        return any(isinstance(name, int) for name in self.slots())

    def slots(self) -> set[SlotName]:
        return {name for one in self._waiting for name in one.wish.all_slots}

    def answer(self, picture: Picture, belief: Belief, traits: Traits) -> None:
        if self._waiting:
            self.settle(lambda wish: verdict(wish, picture, belief, traits))

    def settle(self, outcome_of: Callable[[Wish], Outcome | None]) -> None:
        waiting, self._waiting = self._waiting, []
        for one in waiting:
            if outcome := outcome_of(one.wish):
                one.waiter(outcome)
            else:
                self._waiting.append(one)
