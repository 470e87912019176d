"""A serial server in Telnet mode swallows the byte FF, unless it is spoken to as rfc2217://."""

import asyncio
from types import SimpleNamespace

import pytest

from led_sign.model.url import parse_url
from led_sign.transport.tcp import TcpLink
from tests.support.site import HOST, board_for, free_port, listening, program, until


@pytest.mark.parametrize("mode", ["telnet(rfc2217),tcp", "telnet,tcp", "tcp"])
async def test_probe_points_to_rfc2217(site, cli, caplog, mode):
    line, port = await site.serve(board_for(), link="pty"), free_port()
    config = site.folder / "ser2net.yaml"
    config.write_text(
        "connection: &sign\n"
        f"  accepter: {mode},{HOST},{port}\n"
        f"  connector: serialdev,{line.url},115200n81,local\n"
        "  options: {kickolduser: true}\n"
    )
    site.run("ser2net", program("ser2net"), "-n", "-u", "-c", config)
    await until(lambda: listening(port))
    url = f"tcp://{HOST}:{port}"
    _, _, err = await cli("probe", url, "--protocol", "dabit_hex", "--timeout", 2)
    assert (f"rfc2217://{HOST}:{port}" in err + caplog.text) == ("telnet" in mode)


@pytest.mark.parametrize(
    ("pieces", "warnings"),
    [
        ([b"\xff\xfb\x03\xff\xfd\x00"], 1),
        ([b"\xff", b"\xfd", b"\x2c"], 1),
        ([b"\xff\xff\xfe", b"\xff\xfb\x03"], 0),
        ([b"\x10\x02\x00\xff\xfb\x03"], 0),
    ],
)
async def test_only_a_greeting_counts_and_it_is_logged_once(site, caplog, pieces, warnings):
    async def greet(_, writer):
        for piece in pieces:
            writer.write(piece)
            await asyncio.sleep(0.01)
        writer.close()

    server = await asyncio.start_server(greet, HOST, 0)
    site.callback(server.close)
    link = TcpLink(parse_url(f"tcp://{HOST}:{server.sockets[0].getsockname()[1]}"))
    for _ in range(2):
        heard, lost = bytearray(), []
        await link.open(SimpleNamespace(received=heard.extend, lost=lost.append))
        await until(lost.copy)
        assert heard == b"".join(pieces)
        await link.close()
    assert caplog.text.count("rfc2217://") == warnings
