"""A sign in this process, on a real link to a board in software."""

from led_sign import Buses, Sign, parse_settings

from .network import Cable
from .site import board_for, until


async def start(site, url, **keys):
    sign = Sign(parse_settings("sign", {"url": url, "timeout": 5, **keys}))
    await sign.start(Buses())
    site.push_async_callback(sign.stop)
    return sign


async def serve(site, link):
    line = Cable(board := board_for())
    site.push_async_callback(line.close)
    url = line.serve_pty() if link == "pty" else await getattr(line, f"serve_{link}")()
    return url, board


async def assert_pulses(sign, board):
    await until(lambda: sign.online)
    assert (await sign.submit({"pulse_1": 1})).status == "ok"
    assert list(board.pulses) == [(1, 10)]
