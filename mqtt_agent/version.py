"""The release that is installed."""

from importlib.metadata import PackageNotFoundError, version

try:
    VERSION = version("ha-led-sign")
except PackageNotFoundError:  # run from a checkout
    VERSION = "unknown"
