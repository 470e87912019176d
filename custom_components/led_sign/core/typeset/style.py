"""All of a DABIT layout that does not depend on the words: size, area, effects and timing."""

from ..model.commands import Area, Message
from ..model.errors import InvalidInput
from ..model.vocabulary import EFFECT_NAMES, EFFECTS, SIDEWAYS
from .align import drop_for
from .layout import Box, Layout, Warnings
from .panel import FONT_CODES, STEP, USUAL_SIZE, Limits, Panel

_SPEEDS = {"slow": 40, "normal": 20, "fast": 10}
# The vendor says only that speed is a delay. This estimate errs on the slow side.
_SECONDS_PER_SPEED_STEP = 0.0015


class Style:
    def __init__(self, message: Message, panel: Panel, limits: Limits) -> None:
        self.message = message
        self.panel = panel
        self.limits = limits
        self.warnings: list[str] = []
        self.size = self._font_size()
        self.area = self._area()
        self.box = box = self._box(self.area)
        if self.size > box.height:
            self.warnings.append(
                f"font_size: {self.size} is taller than the area's {box.height} pixels"
            )
        self._always = tuple(self.warnings)
        self._templates: dict[tuple[bool, int], Layout] = {}

    def template(self, fits: bool, blink_code: int) -> Layout:
        """A layout without rows."""
        kind = fits, blink_code
        if kind not in self._templates:
            self._templates[kind] = self._template(*kind)
        return self._templates[kind]

    def moved(self, layout: Layout, right: int, down: int) -> Layout:
        """With the area's left and top edges further in."""
        x, y, width, height = self.area
        down = min(down, self.limits.reach - y)
        area = Area(x + right, y + down, width and width - right, height and height - down)
        return layout._replace(box=self._box(area), edges=self._edges(area))

    def _template(self, fits: bool, blink_code: int) -> Layout:
        message, size, area = self.message, self.size, self.area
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
        if not fits and not overflows:
            self.warnings.append("text: does not fit its area; effect auto would scroll it")
        self._note_dropped(blinking=wanted == "blink")
        speed = self._speed()
        return Layout(
            section=message.section or 0,
            rows=(),
            box=box,
            font_size=size,
            pitch=size // 2,
            effect=effect,
            codes=(entry, leaving),
            speed=speed,
            hold=self._hold(0 if effect in SIDEWAYS else 2),
            pixel_seconds=max(speed, 5) * _SECONDS_PER_SPEED_STEP,
            overflows=overflows,
            edges=self._edges(area),
            tail=max(1, box.width // (size // 2)) if overflows else 0,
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
        self.warnings.append(f"font_size: the sign has no {wanted}; using {size}")
        return size

    def _area(self) -> Area:
        wanted = self.message.area
        if wanted is None:
            return Area()
        x, width = self._extent("x", wanted.x, wanted.width, self.panel.width)
        y, height = self._extent("y", wanted.y, wanted.height, self.panel.height)
        area = Area(x=x, y=y, width=width, height=height)
        if area != wanted:
            self.warnings.append("area: fitted to the screen and to steps of 4 pixels")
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
        self.warnings.append(f"{key}: this protocol has no {wanted}; using {nearest}")
        return EFFECTS[nearest]

    def _speed(self) -> int:
        wanted = self.message.speed
        speed = wanted if isinstance(wanted, int) else _SPEEDS[wanted or "normal"]
        if speed > self.limits.max_number:
            self.warnings.append(f"speed: this protocol goes up to {self.limits.max_number}")
        return min(speed, self.limits.max_number)

    def _hold(self, default: float) -> float:
        hold = default if self.message.hold is None else self.message.hold
        if hold > self.limits.max_hold:
            self.warnings.append(f"hold: this protocol goes up to {self.limits.max_hold} seconds")
        return round(min(hold, self.limits.max_hold) * 2) / 2

    def _image(self) -> int:
        image = self.message.background_image or 0
        if image and self.message.section and not self.limits.images_in_all_sections:
            self.warnings.append("background_image: this protocol has one only in section 0")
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
                self.warnings.append(f"{key}: not on this sign; ignored")
