"""The generation of a board whose test names none. Tests marked `both_generations` get each."""

import pytest

FIRMWARE = "current"
both_generations = pytest.mark.usefixtures("firmware")
