"""A sign's `base_text`, which shows whenever section 0 has no standing text."""

from .delivery import Composer
from .model.errors import InvalidInput
from .protocols import Driver
from .scene.entries import BASE
from .scene.scene import Scene


def add_base_text(driver: Driver, scene: Scene) -> tuple[str, ...]:
    """Returns its warnings. Raises InvalidInput if it does not fit."""
    if (message := driver.settings.base_text) is None:
        return ()
    compose = Composer(driver, scene)
    try:
        entry = compose.text(message, BASE[0])
    except InvalidInput as error:
        raise error.under("base_text") from None
    scene.confirm(scene.put(entry))  # so that no failure is blamed on it
    warnings = (*compose.warnings(entry), *entry.warnings) if entry.value else ()
    return tuple(dict.fromkeys(warnings))
