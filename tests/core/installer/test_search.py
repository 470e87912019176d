"""The search's replies, its socket, and the simulated board that answers it."""

import asyncio
import errno
import socket
from ipaddress import IPv4Address
from unittest.mock import Mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from led_sign import parse_settings
from led_sign.installer.udp_search import Found, PortInUse, _bind, parse_reply, search
from tests.support.search import PASSWORD, WIFI, Network
from tests.support.site import until

REQUEST = b"SEARCHING DIBD  U\r\n"
LINES = [
    *(b"DIBD", b"54-FF-82-01-2D-C3", b"192.000.002.010", b"255.255.255.000", b"192.000.002.001"),
    *(b"05000", b"30", b"192.000.002.020", b"06000", b"31", b"\xc1\xa4\xb9\xae".ljust(20)),
    *(b"", b"", b"office-wifi".ljust(20), PASSWORD.encode().ljust(20)),
]
BARE = {"mac": "54:ff:82:01:2d:c3", "ip": "192.0.2.10", "port": 5000}


def reply(changes=(), lines=LINES):
    return b"".join(dict(changes).get(i, line) + b"\r\n" for i, line in enumerate(lines))


@pytest.fixture
async def network():
    async with Network() as network:
        yield network


@pytest.mark.parametrize("count", [11, 13, 15])
def test_a_reply_is_read_with_or_without_its_last_lines(count):
    assert parse_reply(reply(lines=LINES[:count])) == Found(**BARE, name="정문")


@pytest.mark.parametrize(
    ("changes", "url"),
    [
        ({}, "listen://192.0.2.20:6000"),
        ({7: b"000.000.000.000"}, "listen://127.0.0.1:5000"),
        ({8: b"00000"}, "listen://127.0.0.1:5000"),
    ],
)
def test_a_board_that_dials_out_is_awaited_where_it_dials_or_else_on_loopback(changes, url):
    board = parse_reply(reply({9: b"30", **changes}))
    assert board.connection() == {"url": url, "peer": "192.0.2.10"}


@pytest.mark.parametrize(
    "changes",
    [{0: b"DIBX"}, {1: b"54-FF-82"}, {2: b"192.000.002.256"}, {2: b"gate"}, {5: b"65536"}],
)
def test_a_reply_with_no_usable_address_is_noise(changes):
    assert parse_reply(reply(changes)) is None


def test_a_reply_that_is_cut_short_never_gives_a_wrong_port():
    whole = reply()
    boards = {parse_reply(whole[:size]) for size in range(len(whole))}
    assert boards == {None, Found(**BARE), Found(**BARE, name="정문")}


def test_a_password_that_moves_up_to_the_names_line_is_not_read():
    assert parse_reply(reply(lines=LINES[:6] + LINES[10:])) == Found(**BARE)


@given(st.binary(min_size=6, max_size=6), st.ip_addresses(v=4).filter(int), st.integers(1, 65535))
def test_every_address_is_read_as_decimal(mac, ip, port):
    changes = {
        1: mac.hex("-").upper().encode(),
        2: b"%03d.%03d.%03d.%03d" % tuple(ip.packed),
        5: b"%05d" % port,
    }
    assert parse_reply(reply(changes)) == Found(
        mac=mac.hex(":"), ip=str(ip), port=port, name="정문"
    )


DAMAGE = st.binary(max_size=30) | st.sampled_from([b"30", b"\r\n", b"\x1b[2J", b"9" * 5000])


@given(st.dictionaries(st.integers(0, 12), DAMAGE, max_size=3), DAMAGE, st.booleans())
def test_a_damaged_reply_is_noise_or_valid_settings_without_the_password(changes, name, dials):
    board = parse_reply(reply({9: b"30" if dials else b"31", 10: name, **changes}))
    if board is None:
        assert min(changes) <= 5
        return
    parse_settings("sign", {**board.connection(), "name": board.name or "none"})
    assert str(board).isprintable() and len(board.name) <= 20
    assert PASSWORD not in repr(board)


async def test_the_search_goes_ten_times_to_both_ports_from_5109_and_outlasts_noise(network):
    loop, back = asyncio.get_running_loop(), (network.address, 5109)
    wired, wireless = network.occupy(5108), network.occupy(5107)
    searching = asyncio.create_task(search(network.address))
    assert await loop.sock_recvfrom(wired, 100) == (REQUEST, back)
    for datagram in (b"", REQUEST, b"\xff" * 9000, reply(), reply()):
        wired.sendto(datagram, back)
    assert await searching == [Found(**BARE, name="정문")]
    for udp, left in ((wired, 9), (wireless, 10)):
        assert [await loop.sock_recv(udp, 100) for _ in range(left)] == [REQUEST] * left


async def test_a_cancelled_search_frees_its_port(network):
    responder = await network.add()
    searching = asyncio.create_task(search(network.address))
    await until(lambda: responder.searches)
    searching.cancel()
    await asyncio.wait([searching])
    network.occupy(5109)


def test_a_real_network_gets_a_socket_that_broadcasts_and_loopback_does_not():
    real, simulated = Mock(), Mock()
    _bind(real, IPv4Address("192.0.2.255"))
    real.setsockopt.assert_called_once_with(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    real.bind.assert_called_once_with(("", 5109))
    _bind(simulated, IPv4Address("127.0.0.1"))
    simulated.setsockopt.assert_not_called()
    simulated.bind.assert_called_once_with(("127.0.0.1", 5109))


def test_only_a_port_in_use_is_reported_as_one():
    udp = Mock(**{"bind.side_effect": OSError(errno.EADDRNOTAVAIL, "no such address")})
    with pytest.raises(OSError, match="no such address") as caught:
        _bind(udp, IPv4Address("127.0.0.1"))
    assert not isinstance(caught.value, PortInUse)


async def test_the_simulated_board_answers_half_of_the_exact_requests_at_port_5109(network):
    responder = await network.add(mac="54-FF-82-01-2D-C3", name="정문", wifi=WIFI)
    asking, hearing = network.occupy(0), network.occupy(5109)
    for datagram in (b"SEARCHING DIBD U\r\n", REQUEST[:-2], REQUEST, REQUEST):
        asking.sendto(datagram, (network.address, 5107))
    lines = (await asyncio.get_running_loop().sock_recv(hearing, 1000)).split(b"\r\n")
    assert (responder.searches, responder.others) == (2, 2)
    assert lines[2] == b"127.000.000.001"
    for index in (0, 1, 5, 9, 10, 13, 14):
        assert lines[index] == LINES[index]
