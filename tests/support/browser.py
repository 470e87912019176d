from contextlib import asynccontextmanager

from playwright.async_api import async_playwright

from .site import ROOT, program

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@asynccontextmanager
async def launched():
    async with async_playwright() as playwright:
        path = program("chromium-headless-shell")  # the whole browser takes far longer to start
        browser = await playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        await browser.close()


@asynccontextmanager
async def chromium(**options):
    async with launched() as browser:
        yield await (await browser.new_context(**options)).new_page()


async def grave_findings(page):
    """Those of axe-core, with the elements that they are about."""
    await page.evaluate((ROOT / ".venv-js/node_modules/axe-core/axe.min.js").read_text())
    found = (await page.evaluate("axe.run()"))["violations"]
    grave = (one for one in found if one["impact"] in ("serious", "critical"))
    return [(one["id"], [node["html"] for node in one["nodes"]]) for one in grave]
