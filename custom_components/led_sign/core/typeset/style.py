"""All of a DABIT layout that does not depend on the words: size, area, effects and timing."""

from ..model.commands import Area, Message
from ..model.errors import InvalidInput
from ..model.vocabulary import EFFECT_NAMES, EFFECTS, ROLLING, SIDEWAYS
from ..model.warnings import Warn
from .align import drop_for
from .grid import Grid
from .layout import Box, Layout, Warnings
from .panel import FONT_CODES, LONG_HOLDS, STEP, USUAL_SIZE, Limits, Panel

_SPEEDS = {"slow": 40, "normal": 20, "fast": 10}


class Style:
    def __init__(self, message: Message, panel: Panel, limits: Limits) -> None:
        self.message = message
        self.panel = panel
        self.limits = limits
        self.warnings: list[str] = []
        self.size = self._font_size()
        self.pitch, self.row_height = panel.cell(self.size)
        self.area = self._area()
        self.box = box = self._box(self.area)
        self.grid = Grid(box.width, self.pitch, limits.reach - box.x)
        if self.row_height > box.height:
            self.warnings.append(Warn.TOO_TALL(size=self.size, height=box.height))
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
        message, size, area = self.message, self.row_height, self.area
        self.warnings = list(self._always)
        box = self._box(area)
        wanted = message.effect if message.effect is not None else "auto"
        if wanted == "auto" and not fits:
            wanted = "scroll_left"
            drop = drop_for(message.valign or "middle", box.height - size)
            if drop or box.height >= size + 2 * STEP:
                height = -(-size // STEP) * STEP
                y = max(box.y, min(box.y + drop, self.limits.reach - height))
                area = Area(x=area.x, y=y, width=area.width, height=height)
                box = self._box(area)
        elif wanted in ("auto", "static"):
            wanted = "blink" if message.blink else "static"
        entry = self._effect("effect", wanted, blink_code)
        effect = EFFECT_NAMES.get(entry, "static")
        leaving = entry if effect.startswith("scroll") or effect in SIDEWAYS else EFFECTS["static"]
        if message.exit_effect not in (None, "auto"):
            leaving = self._effect("exit_effect", message.exit_effect, blink_code)

        overflows = effect in SIDEWAYS and not fits
        hold = self._hold(0 if effect in SIDEWAYS else 2)
        if overflows:  # the manuals want it so
            if message.effect not in (None, "auto") and (hold or leaving != entry):
                key = "hold" if hold else "exit_effect"
                self.warnings.append(Warn.NOT_IN_A_SCROLL(key=key))
            hold, leaving = 0, entry
        elif not fits and effect not in ROLLING:
            self.warnings.append(Warn.IN_SCREENFULS())
        self._note_dropped(blinking=wanted == "blink")
        speed = self._speed()
        return Layout(
            section=message.section or 0,
            rows=(),
            box=box,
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
            repeat=message.repeat if isinstance(message.repeat, int) else None,
            interrupt=message.interrupt is not False,
            background_image=self._image(),
            blink=effect.startswith("blink") and "background" not in effect,
            warnings=Warnings(self.warnings),
        )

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
        if isinstance(wanted, int) and wanted <= self.limits.max_number:
            return wanted
        code = EFFECTS.get(str(wanted))
        if code is not None and code in self.limits.effects:
            return code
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
