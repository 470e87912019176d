"""The preview, as Chromium draws it."""

import json

import pytest

from tests.support.browser import chromium

# Draws the SVG on a canvas, and reads the middle of each LED.
READ_DOTS = """async ([svg, width, height]) => {
    const image = new Image();
    image.src = "data:image/svg+xml," + encodeURIComponent(svg);
    await image.decode();
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const zoom = image.width / (width + 2), dots = [];
    for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) {
        const [r, g, b] = context.getImageData((x + 1.5) * zoom, (y + 1.5) * zoom, 1, 1).data;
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
    assert [round((await page.evaluate(at, ms))[0]) for ms in (10, 610, 1210)] == [0, -20, -40]
    await page.set_content(await draw({"text": "x", "effect": "blink"}))
    assert [(await page.evaluate(at, ms))[1] for ms in (100, 600)] == ["1", "0"]


async def test_markup_is_text(page, draw):
    markup = "</title><script>&]]>西"
    await page.set_content(await draw({"text": markup}, flags=["--charset", "unicode"]))
    assert (await page.text_content("title"), await page.locator("script").count()) == (markup, 0)
