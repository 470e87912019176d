"""Constants of the LED Sign integration."""

DOMAIN = "led_sign"
STORAGE_VERSION = 1
