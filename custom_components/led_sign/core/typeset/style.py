"""All of a DABIT layout that does not depend on the words: size, area, effects and timing."""

from ..model.commands import Area, Message
from ..model.errors import InvalidInput
from ..model.vocabulary import EFFECT_NAMES, EFFECTS, ROLLING, SIDEWAYS
from ..model.warnings import Warn
from . import effects
from .align import drop_for
from .effects import NONE, STATIC
from .grid import Grid
from .layout import Bounds, Box, Layout, Warnings
from .panel import FONT_CODES, LONG_HOLDS, SMALLEST, STEP, USUAL_SIZE, Limits, Panel

_SPEEDS = {"slow": 40, "normal": 20, "fast": 10}
_USUAL_HOLD = 2


class Style:
    def __init__(self, message: Message, panel: Panel, limits: Limits) -> None:
        self.message = message
        self.panel = panel
        self.limits = limits
        self.warnings: list[str] = []
        self.area = self._area()
        self.box = box = self._box(self.area)
        self.size = self._low_enough(self._font_size())
        self.pitch, self.row_height = panel.cell(self.size)
        self.grid = Grid(box.width, self.pitch, limits.reach - box.x)
        self._always = tuple(self.warnings)
        self._templates: dict[tuple[bool, int], Layout] = {}
        self.is_sideways = self.template(True, 0).effect in SIDEWAYS

    def template(self, fits: bool, blink_code: int) -> Layout:
        """A layout without rows."""
        kind = fits, blink_code
        if kind not in self._templates:
            self._templates[kind] = self._template(*kind)
        return self._templates[kind]

    def placed(self, layout: Layout, right: int, down: int, columns: int) -> Layout:
        """With its left and top edges further in, and as wide as `columns`, unless that is 0."""
        x, y, x_end, y_end = (edge * STEP for edge in layout.edges)
        x, y = x + right, min(y + down, self.limits.reach)
        if columns and x + columns * self.pitch != (x_end or self.panel.width):
            x_end = x + columns * self.pitch
        area = Area(x, y, x_end - x if x_end else None, y_end - y if y_end else None)
        return layout._replace(box=self._box(area), edges=self._edges(area))

    def _template(self, fits: bool, blink_code: int) -> Layout:
        message = self.message
        self.warnings = list(self._always)
        wanted = "auto" if message.effect is None else message.effect
        if wanted == "auto" and not fits:
            wanted = "scroll_left"
        elif wanted in ("auto", "static"):
            wanted = "blink" if message.blink else "static"
        entry = self._effect("effect", wanted, blink_code)
        effect = EFFECT_NAMES.get(entry, "static")
        leaving = entry if effect.startswith("scroll") or effect in SIDEWAYS else STATIC
        if message.exit_effect not in (None, "auto", "none"):
            leaving = self._effect("exit_effect", message.exit_effect, blink_code)
        elif message.exit_effect == "none":  # with that, V8 loses all but the first screenful
            leaving = NONE if fits and NONE in self.limits.effects else STATIC
        hold = self._hold(0 if effect in SIDEWAYS else _USUAL_HOLD)
        entry, leaving, hold = (self._resting if fits else self._going_by)(entry, leaving, hold)

        effect = EFFECT_NAMES.get(entry, "static")
        overflows = effect in SIDEWAYS and not fits
        area = self._one_row() if overflows else self.area
        self._note_dropped(blinking=wanted == "blink")
        speed = self._speed()
        return Layout(
            section=message.section or 0,
            rows=(),
            box=self._box(area),
            font_size=self.size,
            pitch=self.pitch,
            row_height=self.row_height,
            effect=effect,
            codes=(entry, leaving),
            speed=speed,
            hold=hold,
            pixel_seconds=max(speed, 1) * self.limits.pixel_ms / 1000,
            overflows=overflows,
            edges=self._edges(area),
            screen=Bounds(self.panel.width, self.panel.height, self.limits.reach),
            repeat=message.repeat if isinstance(message.repeat, int) else None,
            interrupt=message.interrupt is not False,
            background_image=self._image(),
            blink=effect.startswith("blink") and "background" not in effect,
            warnings=Warnings(self.warnings),
        )

    def _resting(self, entry: int, leaving: int, hold: float) -> tuple[int, int, float]:
        """The effects and the hold of a text that fits."""
        if entry == EFFECTS["turn_3d"]:  # it never comes to rest
            return self._scrolling(entry, leaving, hold)
        if self.message.section and hold and effects.clears(leaving):
            self.warnings.append(Warn.NO_EXIT())
            return entry, STATIC, hold
        return entry, leaving, hold

    def _going_by(self, entry: int, leaving: int, hold: float) -> tuple[int, int, float]:
        """The same of one that does not. Its exit effect brings each further screenful."""
        effect, leftward = EFFECT_NAMES.get(entry), EFFECTS["scroll_left"]
        if effect == "scroll_right":
            self.warnings.append(Warn.ONLY_LEFTWARD())
            return leftward, leftward, 0
        if effect in SIDEWAYS:
            return self._scrolling(entry, leaving, hold)
        if effect in ROLLING and leaving == entry and not hold:
            return entry, leaving, hold
        if self.message.section:
            self.warnings.append(Warn.NO_TURNS())
            return leftward, leftward, 0
        if effect not in ROLLING:
            self.warnings.append(Warn.IN_SCREENFULS())
        if not hold:
            self.warnings.append(Warn.NO_TIME_TO_READ(used=_USUAL_HOLD))
        if leaving in (EFFECTS["turn_3d"], EFFECTS["random"]):  # the last would not rest
            self.warnings.append(Warn.NOT_IN_A_SCROLL(key="exit_effect"))
            leaving = STATIC
        return entry, leaving, hold or _USUAL_HOLD

    def _scrolling(self, entry: int, leaving: int, hold: float) -> tuple[int, int, float]:
        """The manuals want the same effect twice, and no hold."""
        if self.message.effect not in (None, "auto") and (hold or leaving != entry):
            self.warnings.append(Warn.NOT_IN_A_SCROLL(key="hold" if hold else "exit_effect"))
        return entry, entry, 0

    def _one_row(self) -> Area:
        """A scroll's area. In a taller one, a board would break the text into rows."""
        message, box, size = self.message, self.box, self.row_height
        usual = "middle" if message.effect in (None, "auto") else "top"
        drop = drop_for(message.valign or usual, box.height - size)
        if not drop and box.height < size + 2 * STEP:
            return self.area
        height = -(-size // STEP) * STEP
        y = max(box.y, min(box.y + drop, self.limits.reach - height))
        return self.area._replace(y=y, height=height)

    def _low_enough(self, size: int) -> int:
        """A board refuses a font that is taller than its area."""
        height = self.box.height
        if self.panel.cell(size)[1] <= height or size == SMALLEST:
            return size
        used = max(SMALLEST, min(size, height) // STEP * STEP)
        self.warnings.append(Warn.TOO_TALL(size=size, height=height, used=used))
        return used

    def _font_size(self) -> int:
        wanted = self.message.font_size if isinstance(self.message.font_size, int) else USUAL_SIZE
        if wanted in FONT_CODES and wanted <= self.limits.max_font:
            return wanted
        sizes = sorted(size for size in FONT_CODES if size <= self.limits.max_font)
        size = min(sizes, key=lambda size: abs(size - wanted))
        self.warnings.append(Warn.NO_SIZE(wanted=wanted, used=size))
        return size

    def _area(self) -> Area:
        wanted = self.message.area
        if wanted is None:
            return Area()
        x, width = self._extent("x", wanted.x, wanted.width, self.panel.width)
        y, height = self._extent("y", wanted.y, wanted.height, self.panel.height)
        if (height or self.panel.height - y) < SMALLEST <= self.panel.height:  # no font is lower
            y, height = min(y, (self.panel.height - SMALLEST) // STEP * STEP), SMALLEST
        area = Area(x=x, y=y, width=width, height=height)
        if area != wanted:
            self.warnings.append(Warn.AREA_FITTED())
        return area

    def _extent(self, axis: str, start: int, size: int | None, edge: int) -> tuple[int, int | None]:
        reach = self.limits.reach
        if start >= edge or start > reach:
            raise InvalidInput(f"area.{axis}", f"must be below {min(edge, reach + 1)} on this sign")
        begin = start - start % STEP
        if size is None:
            return begin, None
        end = -(-(start + size) // STEP) * STEP
        return begin, end - begin if end <= min(edge, reach) else None

    def _box(self, area: Area) -> Box:
        width, height = self.panel.width - area.x, self.panel.height - area.y
        return Box(area.x, area.y, area.width or width, area.height or height)

    def _edges(self, area: Area) -> tuple[int, int, int, int]:
        x_end = area.x + area.width if area.width else 0
        y_end = area.y + area.height if area.height else 0
        if max(area.y, y_end) // STEP > self.limits.max_number:
            raise InvalidInput("area", "is further down than this protocol can address")
        return area.x // STEP, area.y // STEP, x_end // STEP, y_end // STEP

    def _effect(self, key: str, wanted: str | int | None, blink_code: int) -> int:
        code = self._code(key, wanted, blink_code)
        code, warnings = effects.for_board(key, wanted or code, code, self.panel.generation)
        self.warnings += warnings
        return code

    def _code(self, key: str, wanted: str | int | None, blink_code: int) -> int:
        """The nearest that the protocol has."""
        if isinstance(wanted, int) and wanted <= self.limits.max_number:
            return wanted
        code = EFFECTS.get(str(wanted))
        if code is not None and code in self.limits.effects:
            return code
        if wanted == "none":
            return STATIC
        if wanted == "blink":
            return blink_code
        nearest = "scroll_left" if str(wanted).startswith(("bounce", "scroll")) else "static"
        self.warnings.append(Warn.NO_EFFECT(key=key, wanted=wanted, used=nearest))
        return EFFECTS[nearest]

    def _speed(self) -> int:
        wanted = self.message.speed
        speed = wanted if isinstance(wanted, int) else _SPEEDS[wanted or "normal"]
        if speed > self.limits.max_number:
            self.warnings.append(Warn.SPEED_LIMIT(most=self.limits.max_number))
        return min(speed, self.limits.max_number)

    def _hold(self, default: float) -> float:
        hold = default if self.message.hold is None else self.message.hold
        longest, generations = self.limits.max_hold, self.limits.long_holds
        if hold <= longest:
            return round(hold * 2) / 2
        if self.panel.generation in generations:
            longest = max([longest, *(one for one in LONG_HOLDS if one <= hold)])
            why = Warn.NO_HOLD(wanted=f"{hold:g}", used=f"{longest:g}")
        else:
            why = (Warn.HOLD_UNSURE if generations else Warn.HOLD_LIMIT)(most=longest)
        if hold != longest:
            self.warnings.append(why)
        return longest

    def _image(self) -> int:
        image = self.message.background_image or 0
        if image and self.message.section and not self.limits.images_in_all_sections:
            self.warnings.append(Warn.IMAGE_SECTION())
            return 0
        return image

    def _note_dropped(self, *, blinking: bool) -> None:
        message = self.message
        for key, dropped in (
            ("spacing", message.spacing is not None),
            ("margin", message.margin is not None),
            ("vertical", message.vertical),
            ("blink", message.blink and not blinking),
        ):
            if dropped:
                self.warnings.append(Warn.NOT_ON_THIS_SIGN(key=key))
