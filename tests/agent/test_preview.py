"""The preview, as Chromium draws it."""

import json
import random
from collections import defaultdict
from itertools import product

import pytest

from led_sign.model import COLORS
from led_sign.typeset.preview import dots as font
from tests.support.browser import chromium
from tests.support.screen import GLYPHS
from tests.support.virtual import Rig

# Draws the SVG on a canvas, and reads the middle of each LED.
READ_DOTS = """async ([svg, width, height]) => {
    const image = new Image();
    image.src = "data:image/svg+xml," + encodeURIComponent(svg);
    await image.decode();
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const zoom = image.width / (width + 2), dots = [];
    const { data } = context.getImageData(0, 0, image.width, image.height);
    for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) {
        const at = 4 * zoom * ((y + 1.5) * image.width + x + 1.5);
        const [r, g, b] = data.subarray(at, at + 3);
        if (Math.max(r, g, b) > 50) dots.push([x, y, r, g, b]);
    }
    return dots;
}"""


@pytest.fixture
async def page():
    async with chromium() as page:
        yield page


@pytest.fixture
def draw(cli):
    async def run(*commands, flags=()):
        code, svg, _ = await cli("preview", *flags, *map(json.dumps, commands))
        assert code == 0
        return svg

    return run


def bounds(dots):
    xs, ys = [dot[0] for dot in dots], [dot[1] for dot in dots]
    return min(xs), min(ys), max(xs) + 1, max(ys) + 1


async def test_cells_colours_and_sections_are_where_the_sign_puts_them(page, draw):
    svg = await draw(
        {"text": ["  ", {"text": "가", "color": "red", "background": "red"}]},
        {"text": "A", "color": "green", "section": 1, "area": {"x": 48, "y": 16}, "align": "right"},
    )
    dots = await page.evaluate(READ_DOTS, [svg, 96, 32])
    red = [dot for dot in dots if dot[2] > dot[3]]
    assert (bounds(red), len(red)) == ((16, 0, 32, 16), 256)
    left, top, right, bottom = bounds([dot for dot in dots if dot[3] > dot[2]])
    assert (88 <= left < right <= 96, 16 <= top < bottom <= 32) == (True, True)


async def test_brightness_dims_and_a_screen_that_is_off_is_dark(page, draw):
    async def peak(**more):
        dots = await page.evaluate(READ_DOTS, [await draw({"text": "가A", **more}), 96, 32])
        return max((dot[2] for dot in dots), default=0)

    assert await peak() > await peak(brightness=50) > await peak(brightness=1) > 0
    assert await peak(screen="OFF") == 0


async def test_a_module_is_drawn_with_its_own_font(page, draw):
    svg = await draw({"text": "H→", "margin": 3}, flags=["--protocol", "ocs_comfile"])
    assert bounds(await page.evaluate(READ_DOTS, [svg, 30, 7])) == (2, 0, 13, 7)


async def test_long_text_scrolls_left_and_blinking_text_blinks(page, draw):
    at = """(ms) => {
        const [animation] = document.getAnimations();
        animation.pause();
        animation.currentTime = ms;
        const style = getComputedStyle(animation.effect.target);
        return [new DOMMatrix(style.transform).e, style.opacity];
    }"""
    await page.set_content(await draw({"text": "x" * 40}))
    assert [round((await page.evaluate(at, ms))[0]) for ms in (15, 615, 1215)] == [0, -30, -60]
    await page.set_content(await draw({"text": "x", "effect": "blink"}))
    assert [(await page.evaluate(at, ms))[1] for ms in (100, 600)] == ["1", "0"]


async def test_markup_is_text(page, draw):
    markup = "</title><script>&]]>西"
    await page.set_content(await draw({"text": markup}, flags=["--charset", "unicode"]))
    assert (await page.text_content("title"), await page.locator("script").count()) == (markup, 0)


@pytest.mark.parametrize("size", [12, 14, 16, 24])
async def test_every_dot_of_a_character_is_drawn_and_no_other(page, draw, size):
    text, expected, left = "활쀼@i.%쀼@i한", set(), 0
    for char in text:
        bits, rows = font._bitmap(char, size)
        width = bits * size // len(rows)
        for x, y in product(range(width), range(size)):
            if rows[y * len(rows) // size] >> (bits - 1 - x * bits // width) & 1:
                expected.add((left + x, y))
        assert font.lit(char, size) == {(x - left, y) for x, y in expected if x >= left}
        left += width
    svg = await draw({"text": text, "font_size": size}, flags=["--width", 384, "--height", 48])
    assert {(x, y) for x, y, *_ in await page.evaluate(READ_DOTS, [svg, 384, 48])} == expected


@pytest.mark.parametrize(
    ("command", "limit"),
    [
        ({"text": "방문을 환영합니다. Welcome to the car park."}, 3500),
        ({"text": "화재 발생! 즉시 대피하세요", "font_size": 32, "background": "red"}, 3000),
        ({"text": "주차장이 만차입니다. " * 12}, 7000),
    ],
)
async def test_a_preview_is_small(draw, command, limit):
    assert len((await draw(command)).encode()) < limit


async def test_previews_in_one_page_keep_their_own_characters(page, draw):
    others = [
        await draw({"text": "흙흙", "color": "red"}),
        await draw({"text": "활활", "font_size": 32}),
    ]
    svg = await draw({"text": "활활흙흙", "color": "green"})
    await page.set_content(svg)
    alone = await page.locator("body > svg").screenshot()
    await page.set_content(f'<div style="position:fixed;top:400px">{"".join(others)}</div>{svg}')
    assert await page.locator("body > svg").screenshot() == alone


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii", "dabit_modbus"])
async def test_the_preview_and_the_simulated_board_agree_on_every_cell(page, protocol):
    chance, words = (
        random.Random(protocol),
        ["Exit", "B1", "만차", "주차장입니다", "21°C", "→", "♿"],
    )
    words += [chance.choice([*GLYPHS.values()]) for _ in range(5)] + ["\n", "x" * 13]
    pictures = {0xE000 + number: char for number, char in GLYPHS.items()}
    r = Rig(protocol=protocol, gap=0, width=128, height=48)
    r.board.characters = 100
    await r.start()
    for _ in range(12):
        spans = [
            {"text": word + chance.choice(["", " ", " "]), "color": chance.choice(COLORS[1:])}
            for word in chance.sample(words, chance.randint(1, 4))
        ]
        await r.submit(
            text=spans,
            effect="static",
            background=chance.choice(["black", "black", "blue"]),
            font_size=chance.choice(
                [12, 12 if protocol == "dabit_modbus" else 14, 16, 20, 32, "fit"]
            ),
            align=chance.choice(["left", "center", "right"]),
            valign=chance.choice(["top", "middle", "bottom"]),
            area={"x": chance.choice([0, 0, 20]), "y": chance.choice([0, 8])},
        )
        expected = {}
        for one in r.board.lit():
            x, y, width, height = one.visible
            expected |= dict.fromkeys(
                product(range(x, x + width), range(y, y + height)), one.background
            )
            size = one.cell.width * (2 if one.char.isascii() else 1)
            top = y + (one.cell.height - size) // 2
            for right, down in font.lit(one.char.translate(pictures), size):
                if (x + right, top + down) in expected:
                    expected[x + right, top + down] = one.color
        expected = {dot: color for dot, color in expected.items() if color}
        dots = await page.evaluate(READ_DOTS, [r.sign.preview(), 128, 48])
        drawn = {(x, y): sum(1 << n for n in range(3) if rgb[n] > 127) for x, y, *rgb in dots}
        assert drawn == expected, spans
    await r.sign.stop()


async def test_every_standard_symbol_has_dots_of_its_own(page, draw):
    svg = await draw({"text": "".join(GLYPHS.values())}, flags=["--width", 160, "--height", 160])
    shapes = defaultdict(set)
    for x, y, *_ in await page.evaluate(READ_DOTS, [svg, 160, 160]):
        shapes[x // 16, y // 16].add((x % 16, y % 16))
    assert (len(set(map(frozenset, shapes.values()))), "<text" in svg) == (len(GLYPHS), False)


async def test_the_overview_shows_each_slide_in_its_turn(page):
    r = await Rig().start()
    for color, seconds in (("red", 2), ("green", 3), ("blue", 1)):
        await r.submit(slide={"id": color, "text": "A", "color": color, "duration": seconds})
    await page.set_content(r.sign.overview())
    await r.sign.stop()
    at = """(ms) => document.getAnimations().map((animation) => {
        animation.pause();
        animation.currentTime = ms;
        return getComputedStyle(animation.effect.target).opacity;
    }).join("")"""
    seen = [await page.evaluate(at, ms) for ms in (0, 1900, 2100, 4900, 5100, 6100)]
    assert seen == ["100", "100", "010", "010", "001", "100"]


# Where each moving section is, that long after the picture was opened.
PLACES_AT = """(ms) => document.getAnimations().flatMap((animation) => {
    animation.pause();
    animation.currentTime = ms;
    const { transform, opacity } = getComputedStyle(animation.effect.target);
    const moves = animation.effect.getKeyframes().some((frame) => frame.transform);
    return moves ? [[new DOMMatrix(transform).e, new DOMMatrix(transform).f].map(Math.round)] : [];
})"""


async def test_sections_share_their_cycle_and_ascii_scrolls_at_half_the_speed(page, draw):
    rows = {"text": "1\n2\n3", "effect": "static", "hold": 4, "area": {"height": 16}}
    scroll = {"text": "AB", "effect": "scroll_left", "section": 1, "area": {"y": 16}}
    await page.set_content(await draw(rows, scroll, flags=["--protocol", "dabit_ascii"]))
    # A cycle takes 12.34 s, and a lap of AB 7.68 s.
    seen = [await page.evaluate(PLACES_AT, ms) for ms in (20, 2020, 6020, 9000, 13360)]
    assert seen == [
        [[0, 0], [96, 0]],
        [[0, 0], [46, 0]],
        [[0, -32], [-54, 0]],
        [[0, -64], [-96, 0]],
        [[0, 0], [71, 0]],
    ]


async def test_in_the_overview_a_scrolling_slide_begins_with_its_turn(page):
    r = await Rig().start()
    await r.submit(slide={"id": "still", "text": "A", "duration": 3})
    await r.submit(slide={"id": "long", "text": "x" * 36, "duration": 1})  # a lap of 7.68 s
    await page.set_content(r.sign.overview())
    await r.sign.stop()
    seen = [await page.evaluate(PLACES_AT, ms) for ms in (3010, 4930, 13690)]
    assert seen == [[[96, 0]], [[0, 0]], [[96, 0]]]
