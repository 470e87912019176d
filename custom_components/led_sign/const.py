"""Constants of the LED Sign integration."""

DOMAIN = "led_sign"
STORAGE_VERSION = 1

# Keys of an entry's data that are not settings of the sign.
CONF_MAC = "mac"
CONF_FIRST_TEXT = "first_text"

# The effects that the editors offer. Actions take every other name too.
EFFECTS = (
    *("auto", "static", "scroll_left", "scroll_right", "scroll_up", "scroll_down"),
    *("wipe_left", "wipe_right", "wipe_up", "wipe_down", "fade_in", "blink", "bounce", "random"),
)
