"""Using the console in Chromium. With SHOTS set, it leaves screenshots."""

import os

from .http import TOKEN


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


async def log_in(page, url, token=TOKEN):
    await page.goto(url)
    await page.get_by_label("Token").fill(token)
    await page.keyboard.press("Enter")


async def shot(page, name):
    if folder := os.environ.get("SHOTS"):
        await page.wait_for_timeout(1500)
        await page.screenshot(path=f"{folder}/{name}.png")
