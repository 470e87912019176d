"""A picture in which only digits change is the same as one that was set anew."""

import random

import pytest

from led_sign import parse_settings
from led_sign.model import parse_command
from led_sign.protocols import PROTOCOLS
from led_sign.typeset.digits import with_other_digits
from led_sign.typeset.layout import Source

WORDS = [
    "B1",
    "만차",
    " ",
    "m²",
    "①",
    "1\u20e3",
    "7\u0301",
    "℃",
    ":",
    "\n",
    "a long way to go",
    "😀",
]
STYLES = [
    {},
    {"font_size": "fit"},
    {"font_size": 12, "align": "center"},
    {"align": "right", "background": "red"},
    {"effect": "scroll_up"},
]


def driver_for(protocol="dabit_hex", **keys):
    settings = parse_settings("a", {"url": "simulator://", "protocol": protocol, **keys})
    return PROTOCOLS[protocol].driver(settings)


def message(shape, digits):
    """The luck of `shape` decides all but the digits."""

    def spans():
        number = "".join(digits.choices("0123456789", k=shape.randint(1, 4)))
        word = {"text": shape.choice(WORDS), "color": shape.choice(["red", "green"])}
        return shape.choice([[number], [word, number], [number, word], [word]])

    rows = [
        [{"text": spans()} for _ in range(shape.randint(1, 2))] for _ in range(shape.randint(0, 5))
    ]
    words = {"rows": rows} if rows else {"text": spans()}
    return parse_command(words | shape.choice(STYLES)).message


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii", "dabit_modbus"])
@pytest.mark.parametrize(("width", "height"), [(96, 32), (160, 64)])
def test_it_is_what_the_typesetter_would_have_made(protocol, width, height):
    driver, digits, spared = driver_for(protocol, width=width, height=height), random.Random(1), 0
    for seed in range(150):
        old, new = (message(random.Random(seed), digits) for _ in range(2))
        before, anew = driver.picture(old), driver.picture(new)
        picture = driver.picture(new, like=before)
        assert picture == anew, (old, new)
        assert [tuple(one.warnings) for one in picture] == [tuple(one.warnings) for one in anew]
        assert {one.source.message for one in picture} == {new}
        spared += with_other_digits(before, Source(new, driver.kind)) is not None
    assert spared > 15


@pytest.mark.parametrize("cell", [100, 9, "4a", {"text": 41, "color": "red"}])
def test_any_other_change_is_set_anew(cell):
    driver = driver_for()
    old, new = (parse_command({"rows": [["B1", one]]}).message for one in (42, cell))
    assert driver.picture(new, like=driver.picture(old)) == driver.picture(new)


def test_so_is_a_picture_that_was_set_for_another_kind_of_sign():
    narrow, wide = driver_for(width=96), driver_for(width=160)
    old, new = (parse_command({"rows": [["B1", one]]}).message for one in (42, 41))
    assert wide.picture(new, like=narrow.picture(old)) == wide.picture(new)
