"""The HTTP door and the console. Nothing imports this unless the config has `http`."""
