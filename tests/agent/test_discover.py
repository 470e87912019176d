"""`led-sign discover`, against simulated boards on loopback."""

import asyncio
import errno
from unittest.mock import patch

import pytest

from mqtt_agent.config import load_config
from tests.support.search import PASSWORD, WIFI, Network
from tests.support.site import board_for, until


@pytest.fixture
async def network():
    async with Network() as network:
        yield network


@pytest.fixture
def discover(cli, network, tmp_path):
    """Returns what was printed, and the signs that the agent reads from it."""

    async def run():
        code, out, err = await cli("discover", network.address, "--log-level", "frames")
        assert (code, err) == (0, "")
        (path := tmp_path / "config.yaml").write_text(out, encoding="utf-8")
        return out, load_config(path).signs

    return run


async def test_each_board_is_listed_once_without_its_wifi_password(network, discover, caplog):
    await network.add(mac="54-FF-82-00-00-0A", ip="127.0.0.10", name="정문")
    await network.add(mac="54-FF-82-00-00-0B", ip="127.0.0.9", port=5001, name="", wifi=WIFI)
    out, signs = await discover()
    assert out.splitlines()[:2] == [
        "# 127.0.0.9:5001 (54:ff:82:00:00:0b)",
        "# 127.0.0.10:5000 (54:ff:82:00:00:0a) 정문",
    ]
    assert [(sign.id, str(sign.url), sign.name) for sign in signs.values()] == [
        ("sign_54ff8200000b", "tcp://127.0.0.9:5001", "sign_54ff8200000b"),
        ("sign_54ff8200000a", "tcp://127.0.0.10:5000", "정문"),
    ]
    for secret in (*WIFI, PASSWORD.encode().hex(" ")):
        assert secret not in (out + caplog.text).lower()


async def test_it_writes_nothing_and_its_block_reaches_the_board(network, discover, site, cli):
    line = await site.serve(board := board_for())
    responder = await network.add(port=int(line.url.rpartition(":")[2]))
    _, signs = await discover()
    await until(lambda: responder.searches == 10)
    assert (responder.others, list(board.frames)) == (0, [])
    await cli("send", "--url", signs["sign_54ff82000001"].url, "Hello")
    assert board.texts == {0: "Hello"}


async def test_boards_that_dial_out_get_a_listen_url_and_a_peer(network, discover):
    await network.add(ip="127.0.0.2", server=("127.0.0.7", 6000))
    await network.add(mac="54-FF-82-00-00-02", ip="127.0.0.3", server=("0.0.0.0", 0), wifi=WIFI)
    out, signs = await discover()
    assert [(str(sign.url), sign.peer) for sign in signs.values()] == [
        ("listen://127.0.0.7:6000", "127.0.0.2"),
        ("listen://127.0.0.1:5000", "127.0.0.3"),
    ]
    assert "It dials 127.0.0.7:6000" in out and "did not say where" in out


async def test_of_two_boards_with_one_address_the_block_has_the_first(network, discover):
    await network.add()
    await network.add(mac="54-FF-82-00-00-02", wifi=WIFI)
    out, signs = await discover()
    assert list(signs) == ["sign_54ff82000001"]
    assert "54:ff:82:00:00:02" in out and "54:ff:82:00:00:01 has the same IP address" in out


@pytest.mark.parametrize(
    ("name", "shown"),
    [("null", "null"), ("!a: {b} #'\"", "!a: {b} #'\""), ("a\nmqtt: 1\x1b[2J", "a mqtt: 1 [2J")],
)
async def test_a_name_stays_text(network, discover, name, shown):
    await network.add(name=name)
    out, signs = await discover()
    assert signs["sign_54ff82000001"].name == shown
    assert "\x1b" not in out


async def test_silence_fails(network, cli):
    code, out, err = await cli("discover", network.address)
    assert (code, out) == (1, "")
    assert f"No board answers at {network.address}" in err


async def test_a_taken_port_is_named(network, cli):
    network.occupy(5109)
    code, _, err = await cli("discover", network.address)
    assert code == 1 and "UDP port 5109, which boards reply to, is in use" in err


async def test_a_search_that_cannot_go_out_says_why(network, cli):
    failure = OSError(errno.ENETUNREACH, "Network is unreachable")
    with patch.object(asyncio.SelectorEventLoop, "sock_sendto", side_effect=failure):
        code, _, err = await cli("discover", network.address)
    assert code == 1 and f"cannot send to {network.address}: Network is unreachable" in err


@pytest.mark.parametrize("address", ["", "localhost", "127.0.0.1:5108", "127.0.0.0/8", "::1"])
async def test_a_bad_address_is_bad_input(cli, address):
    code, _, err = await cli("discover", address)
    assert code == 2 and "address: expected a network's IPv4 broadcast address" in err


async def test_the_address_has_no_default(cli, capsys):
    with patch("mqtt_agent.cli.discover.search"), pytest.raises(SystemExit, match="2"):
        await cli("discover")
    assert "required: ADDRESS" in capsys.readouterr().err
