"""OCS-DT01, Comfile commands. They have no address and no screen power."""

from ...typeset.layout import Layout
from ..driver import Dialogue, SetupOptions
from .driver import CHARACTER_WIDTH, TICK, Ocs

RESET, ALIGN, TEXT, STYLE = 0xA0, 0xA1, 0xA2, 0xA3
MODE, SPACING, SPEED, BOUNCE_MARGIN, PAUSE = 0xA6, 0xA7, 0xA8, 0xA9, 0xAA
MODES = {"static": 1, "scroll_left": 2, "scroll_right": 3, "bounce": 4}
STYLES = {"horizontal": 2, "vertical": 3, "blink": 4, "steady": 5}


class OcsComfile(Ocs):
    title = "OCS-DT01 (Comfile)"
    features = frozenset()
    max_address = 0

    def show(self, layout: Layout, page: int = 0) -> Dialogue:
        text = bytes([TEXT, *self.text_bytes(layout), 0])
        if not layout.rows:
            return self.write(text)
        commands = [
            [STYLE, STYLES["vertical" if layout.vertical else "horizontal"]],
            [STYLE, STYLES["blink" if layout.blink else "steady"]],
            [SPACING, layout.pitch - CHARACTER_WIDTH],
        ]
        if layout.effect != "static":
            commands.append([SPEED, layout.speed])
        elif layout.align == "right":
            commands.append([ALIGN, 0, layout.margin])
        else:
            commands.append([ALIGN, layout.margin, 0])
        if layout.effect == "bounce":
            commands += [[BOUNCE_MARGIN, layout.margin], [PAUSE, round(layout.hold / TICK)]]
        return self.write(*map(bytes, commands), text, bytes([MODE, MODES[layout.effect]]))

    def reset(self, options: SetupOptions) -> Dialogue:
        return self.write(bytes([RESET]))
