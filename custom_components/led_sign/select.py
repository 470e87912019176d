"""The colour and the effect that every message starts from."""

from dataclasses import dataclass, replace

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import EFFECTS
from .core.model import COLORS, style_defaults
from .core.protocols import shows_style
from .entity import SignEntity
from .runtime import SignEntry, keys_of

PARALLEL_UPDATES = 0  # the core orders commands, and lets the newest state win


@dataclass(frozen=True, kw_only=True)
class StyleDescription(SelectEntityDescription):
    style: str  # the message key
    default: str


STYLES = (
    StyleDescription(
        key="default_color",
        translation_key="default_color",
        style="color",
        default="yellow",
        options=list(COLORS[1:]),
        entity_category=EntityCategory.CONFIG,
    ),
    StyleDescription(
        key="default_effect",
        translation_key="default_effect",
        style="effect",
        default="auto",
        options=list(EFFECTS),
        entity_category=EntityCategory.CONFIG,
        entity_registry_enabled_default=False,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: SignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    runtime = entry.runtime_data
    for style in STYLES:
        options = style.options or ()
        if shown := [o for o in options if shows_style(runtime.sign.driver, style.style, o)]:
            async_add_entities([StyleSelect(runtime, replace(style, options=shown))])


class StyleSelect(SignEntity, SelectEntity):
    entity_description: StyleDescription

    @property
    def current_option(self) -> str:
        style = self.entity_description
        return getattr(self.runtime.sign.settings.defaults, style.style) or style.default

    async def async_select_option(self, option: str) -> None:
        sign, entry = self.runtime.sign, self.runtime.entry
        change = {self.entity_description.style: option}
        options = {**entry.options, "defaults": {**keys_of(entry).get("defaults", {}), **change}}
        self.hass.config_entries.async_update_entry(entry, options=options)
        sign.set_defaults(style_defaults(options["defaults"]))
        self.async_write_ha_state()
