"""OCS-DT01, OneChips commands: `F1 id register value FE`."""

from enum import IntEnum

from ...typeset.layout import Layout
from ..driver import Dialogue, Feature, SetupOptions
from .driver import CHARACTER_WIDTH, TICK, Ocs

START, END = 0xF1, 0xFE
ON, VERTICAL, BLINK = 1, 2, 4


class Register(IntEnum):
    RESET = 0x03
    MODE = 0x04
    LENGTH = 0x05
    SPACING = 0x06
    DISPLAY = 0x07
    MARGIN = 0x08
    ALIGNMENT = 0x09
    SPEED = 0x0A
    DIRECTION = 0x0B
    BOUNCE_MARGIN = 0x0C
    PAUSE = 0x0D
    TEXT = 0x20


class OcsOnechips(Ocs):
    title = "OCS-DT01 (OneChips)"
    features = frozenset({Feature.SCREEN})
    max_address = 7
    writes_in_pieces = True

    # Power shares a register with the style, and neither can be read back.
    _power = ON
    _style = 0

    def _set(self, *pairs: tuple[int, int]) -> Dialogue:
        return self.write(*(bytes([START, self.settings.address, *pair, END]) for pair in pairs))

    def show(self, layout: Layout, page: int = 0) -> Dialogue:
        text = self.text_bytes(layout)
        if not text:
            return self._set((Register.LENGTH, 0))
        self._style = (VERTICAL if layout.vertical else 0) | (BLINK if layout.blink else 0)
        pairs: list[tuple[int, int]] = [
            (Register.DISPLAY, self._power | self._style),
            (Register.SPACING, layout.pitch - CHARACTER_WIDTH),
        ]
        mode: list[tuple[int, int]]
        if layout.effect == "static":
            pairs += [
                (Register.MARGIN, layout.margin),
                (Register.ALIGNMENT, layout.align == "right"),
            ]
            mode = [(Register.MODE, 0)]
        elif layout.effect == "bounce":
            pairs += [(Register.SPEED, layout.speed), (Register.BOUNCE_MARGIN, layout.margin)]
            pairs += [(Register.PAUSE, round(layout.hold / TICK))]
            mode = [(Register.MODE, 2)]
        else:
            pairs += [(Register.SPEED, layout.speed)]
            mode = [(Register.MODE, 1), (Register.DIRECTION, layout.effect == "scroll_right")]
        return self._set(
            *pairs, (Register.LENGTH, len(text)), *enumerate(text, Register.TEXT), *mode
        )

    def screen(self, on: bool) -> Dialogue:
        self._power = ON if on else 0
        return self._set((Register.DISPLAY, self._power | self._style))

    def reset(self, options: SetupOptions) -> Dialogue:
        return self._set((Register.RESET, 1))
