"""Walks through bytes and names each field, up to where they break."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from ..model.settings import Settings

UNKNOWN = "not a command that we know"


class Field(NamedTuple):
    offset: int
    data: bytes
    name: str
    meaning: str


class Broken(Exception):
    def __init__(self, offset: int, cause: str) -> None:
        super().__init__(f"breaks at byte {offset}: {cause}")


class Decoder(ABC):
    def __init__(self, data: bytes, settings: Settings, characters: int = 16) -> None:
        self.data = data
        self.settings = settings
        self.characters = characters  # in each section of a Modbus map
        self.at = 0
        self.fields: list[Field] = []

    @staticmethod
    @abstractmethod
    def recognises(data: bytes) -> bool: ...

    @abstractmethod
    def frame(self) -> None:
        """Take the fields of one frame."""

    def take(self, size: int, name: str, meaning: Callable[[bytes], object] | str = "") -> bytes:
        """The next field. A meaning that raises ValueError or LookupError breaks the frame."""
        data = self.data[self.at : self.at + size]
        if len(data) < size:
            raise Broken(len(self.data), f"it ends before {name} is complete")
        try:
            text = meaning if isinstance(meaning, str) else str(meaning(data))
        except LookupError:
            raise Broken(self.at, f"{name}: {spelled(data)} is not known") from None
        except ValueError as error:
            raise Broken(self.at, f"{name}: {error}") from None
        self.fields.append(Field(self.at, data, name, text))
        self.at += size
        return data

    def number(self, size: int, name: str, meaning: Callable[[int], object] = str) -> int:
        return int.from_bytes(self.take(size, name, lambda data: meaning(int.from_bytes(data))))

    def remark(self, name: str, meaning: str) -> None:
        """A line of explanation that has no bytes of its own."""
        self.take(0, name, meaning)

    def expect(self, wanted: bytes, name: str) -> None:
        def check(data: bytes) -> str:
            if data != wanted:
                raise ValueError(f"expected {spelled(wanted)}, found {spelled(data)}")
            return "right"

        self.take(len(wanted), name, check)


def within(low: int, high: int, unit: str = "") -> Callable[[int], str]:
    def check(value: int) -> str:
        if not low <= value <= high:
            raise ValueError(f"{value} is not from {low} to {high}")
        return f"{value} {unit}".strip()

    return check


def spelled(data: bytes) -> str:
    """Hex pairs, as the manuals print them."""
    return data.hex(" ").upper()
