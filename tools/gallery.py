"""Everyday messages on three sizes of sign, to look at. Run it with scripts/gallery."""

import asyncio
import json
import time
from html import escape
from itertools import product
from unittest.mock import patch
from urllib.parse import quote

from led_sign import Buses, Sign, parse_settings
from led_sign.protocols import FIRMWARES, picture_of
from tests.support.browser import chromium
from tests.support.site import ROOT
from tests.support.virtual import rig, virtual_runner

SIZES = ((64, 16), (96, 32), (160, 64))
FILL = {"font_size": "fit", "align": "center", "valign": "middle"}
IN_THE_DOCS = [
    "Welcome to the lobby",
    "방문을 환영합니다",
    "☀️ 21.5°C",
    "← B1 ₩1,500",
    {"text": "FULL", "color": "red", **FILL},
    {"text": "⚠️ 안전제일", "color": "white", "background": "red", **FILL},
]
MORE = [
    {"text": "Hello\nworld", "align": "center"},
    {"text": "주차장 만차 진입 금지", **FILL},
    {"text": "Two rows at size twelve 주차", "font_size": 12},
    {"text": "Size 14 열네 칸", "font_size": 14, "align": "right"},
    {"text": "Size 20 wraps whole", "font_size": 20, "align": "center"},
    "賀 준공 ㈜한빛",
    "2⅓ 5³ ②3",
    {"text": "███░░ 60%", "color": "green"},
    "1가나다라마바사",
    {"text": "Up\nand\naway\nwe go", "effect": "scroll_up", "align": "center"},
    {"text": "Level 1\nLevel 2\nLevel 3", "effect": "static"},
    {"text": "Exit\nhere", "align": "right", "font_size": 28},
    "🔥 FIRE 🚗",
    "42 spaces free",
    "P2 → ♿ 3",
    "12가 3456\n정기권 차량",
    "지하 주차장은 만차임",
    {"text": "만차", "color": "#7a0000", **FILL},
    {"text": "출구 ➡️", "color": "lime", **FILL},
    {"text": "Pay here\n₩3,000", "align": "center"},
    "Line 3 stopped",
    "무재해 365일 달성",
    {"text": "Hard hats required", **FILL},
    {"text": ["Goal 1200\n", {"text": "Done 1184", "color": "green"}], "align": "right"},
    "🚧 지게차 운행 중",
    "Press 2: 180 °C ± 5",
    "Meeting room 2 ▶",
    "Please collect your badge at the reception",
    "엘리베이터 점검 중",
    {"text": "🚻 WC 🚹🚺", "align": "center", "valign": "middle"},
    {"text": "Thank you ❤️", "color": "hotpink", **FILL},
    "☎ 02-123-4567",
    "PM2.5 12µg/m³",
    "미세먼지 좋음 🙂",
    {"text": "-3°C 눈 ❄️", "color": "skyblue", **FILL},
    {"text": "Wind ↑ 12 km/h", "background": "blue", "color": "white", "align": "center"},
]


def free(name):
    when = [{"below": 1, "text": "만차", "color": "red"}, {"below": 10, "color": "yellow"}]
    return {"value": name, "color": "green", "when": when}


FIT = {"font_size": "fit", "valign": "middle"}
CLOCK = {"text": [{"field": "hour"}, {"field": "colon"}, {"field": "minute"}], "color": "white"}
BAYS = dict(zip("abcde", (42, 3, 8, 5, 2), strict=True))
BAR = {"value": "done", "as": "bar", "range": [0, 1200], "color": "green", "background": "blue"}
BOARDS = {
    "Two levels, with thresholds": {
        "rows": [["B1", free("b1")], ["B2", free("b2")]],
        "values": {"b1": 42, "b2": 0},
        **FIT,
    },
    "Five kinds of bay above their counts": {
        "rows": [["🚗", "♿", "🚌", "EV", "경"], [free(name) for name in BAYS]],
        "values": BAYS,
        **FIT,
    },
    "Six levels, in turns": {
        "rows": [[f"B{n}", free(f"b{n}")] for n in range(1, 7)],
        "values": {f"b{n}": n * 7 % 23 for n in range(1, 7)},
    },
    "A plate above a scroll": {
        "rows": [
            {"text": "12가3456", "font_size": "fit", "align": "center"},
            {"text": "Please move your car, it blocks the fire lane", "color": "red"},
        ],
        "valign": "middle",
    },
    "A title above a smaller body, as an alert": {
        "alert": {
            "rows": [
                {"text": "FIRE", "font_size": "fit", "color": "white", "background": "red"},
                {"text": "Use the stairs", "font_size": 12},
            ],
            "align": "center",
            "valign": "middle",
        }
    },
    "A production board": {
        "rows": [[{"value": "done", "color": "green"}, "/", {"value": "goal"}], BAR],
        "values": {"goal": 1200, "done": 870},
        **FIT,
    },
    "Days without an accident": {
        "rows": ["무재해", {"value": "since", "as": "days", "unit": "일", "color": "green"}],
        "values": {"since": time.time() - 365 * 86400},
        "align": "center",
        **FIT,
    },
    "A clock beside a temperature": {
        "rows": [[CLOCK, {"value": "t", "decimals": 0, "unit": "℃", "color": "cyan"}]],
        "values": {"t": 21.4},
        **FIT,
    },
    "A countdown": {
        "rows": ["Next bus", {"value": "bus", "as": "countdown", "color": "green"}],
        "values": {"bus": time.time() + 300},
        "align": "center",
        **FIT,
    },
}


async def boards(page, path):
    """As the simulated boards themselves draw them, the old generation and then the current."""
    table = "<tr><td><td colspan=2>Old board<td colspan=2>Current board"
    for title, command in BOARDS.items():
        table += f"<tr><td>{title}"
        for firmware, (width, height) in product(FIRMWARES[::-1], SIZES[1:]):
            table += f"<td>{await on_the_board(command, firmware, width, height)}"
    await shoot(page, table, path)


async def on_the_board(command, firmware, width, height):
    def draw():
        async def main():
            r = await rig(firmware=firmware, width=width, height=height)
            assert (result := await r.submit(**command)).status == "ok", result
            await asyncio.sleep(1.9)  # a scroll has come in
            return picture_of(r.board)

        now = time.time()
        with virtual_runner() as runner, patch("time.time", lambda: now):
            return runner.run(main())

    dots = await asyncio.to_thread(draw)
    squares = "".join(
        f'<rect x="{x}" y="{y}" width="1" height="1" fill="rgb{dot.color}"/>'
        for y, row in enumerate(dots)
        for x, dot in enumerate(row)
        if any(dot.color)
    )
    size = f'width="{2 * width}" viewBox="0 0 {width} {height}"'
    return f'<svg {size} style="background:#111">{squares}</svg>'


async def picture(command, width, height):
    sign = Sign(parse_settings("a", {"url": "simulator://", "width": width, "height": height}))
    await sign.start(Buses())
    await sign.submit(command if isinstance(command, dict) else {"text": command})
    svg = sign.preview()
    await sign.stop()
    return f'<img width="{2 * width + 4}" src="data:image/svg+xml,{quote(svg)}">'


async def sheet(page, commands, path):
    table = ""
    for command in commands:
        words = json.dumps(command, ensure_ascii=False) if isinstance(command, dict) else command
        cells = [escape(words), *[await picture(command, *size) for size in SIZES]]
        table += "<tr>" + "".join(f"<td>{cell}" for cell in cells)
    await shoot(page, table, path)


async def shoot(page, table, path):
    style = "td:first-child{width:230px;font:13px sans-serif}td{padding:3px 6px}"
    await page.set_content(f"<style>{style}</style><table>{table}</table>")
    await page.locator("table").screenshot(path=path, animations="disabled")


async def main():
    async with chromium() as page:
        await sheet(page, IN_THE_DOCS, ROOT / "docs/images/gallery.png")
        await boards(page, ROOT / "docs/images/boards.png")
        for number, first in enumerate(range(0, len(MORE), 12), 1):
            await sheet(page, MORE[first : first + 12], ROOT / f"dist/gallery/{number}.png")


if __name__ == "__main__":
    asyncio.run(main())
