"""Everyday messages on three sizes of sign, to look at. Run it with scripts/gallery."""

import asyncio
import json
from html import escape
from urllib.parse import quote

from led_sign import Buses, Sign, parse_settings
from tests.support.browser import chromium
from tests.support.site import ROOT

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
    style = "td:first-child{width:230px;font:13px sans-serif}td{padding:3px 6px}"
    await page.set_content(f"<style>{style}</style><table>{table}</table>")
    await page.locator("table").screenshot(path=path, animations="disabled")


async def main():
    async with chromium() as page:
        await sheet(page, IN_THE_DOCS, ROOT / "docs/images/gallery.png")
        for number, first in enumerate(range(0, len(MORE), 12), 1):
            await sheet(page, MORE[first : first + 12], ROOT / f"dist/gallery/{number}.png")


if __name__ == "__main__":
    asyncio.run(main())
