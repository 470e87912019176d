from contextlib import asynccontextmanager

from playwright.async_api import async_playwright

from .site import program

FLAGS = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@asynccontextmanager
async def launched():
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=program("chromium"), args=FLAGS)
        yield browser
        await browser.close()


@asynccontextmanager
async def chromium(**options):
    async with launched() as browser:
        yield await (await browser.new_context(**options)).new_page()
