"""One folder for each protocol, with its driver, its simulated board and its decoder. No I/O."""

from .dabit.drawing.board import DrawingBoard
from .decode import fields_of
from .decoder import spelled
from .driver import Dialogue, Driver, Feature, SetupOptions
from .picture import DARK, Color, Dot, Picture, picture_of
from .registry import PROTOCOLS
from .settings import SETTING_KEYS, parse_settings
from .simulator import FIRMWARES, SimulatedBoard
from .styles import choices, composer_styles, shows_style, titled
