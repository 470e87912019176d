"""A sign is on the adapter that its path leads to, whatever the numbers were before."""

import asyncio

import pytest

from led_sign import Buses, InvalidInput, Sign, parse_settings
from led_sign.installer import connect
from tests.support.adapters import adapter, lead, pulsed, unplug
from tests.support.site import until


@pytest.fixture
async def ports(site):
    return await adapter(site), await adapter(site)


@pytest.fixture
def paths(tmp_path):
    return tmp_path / "a", tmp_path / "b"


@pytest.fixture
def buses():
    return Buses()


def settings(path, address):
    return parse_settings("sign", {"url": str(path), "address": address, "timeout": 5})


@pytest.fixture
def add(site, buses):
    async def add(path, address):
        sign = Sign(settings(path, address))
        await sign.start(buses)
        site.push_async_callback(sign.stop)
        if path.exists():
            await until(lambda: sign.online)
        return sign

    return add


async def pulse(*signs):
    """One pulse each. One that is `offline` did not go out."""
    async with asyncio.timeout(20):
        for sign in signs:
            while (status := (await sign.submit({"pulse_1": 1})).status) == "offline":
                await asyncio.sleep(0.02)
            assert status == "ok"


@pytest.mark.parametrize("reopened", [False, True])
async def test_a_sign_added_after_two_adapters_swapped_numbers(add, ports, paths, reopened):
    (first, second), (a, b) = ports, paths
    lead(a, first)
    lead(b, second)
    old = await add(a, 1), await add(b, 2)
    lead(a, second)
    lead(b, first)
    unplug(*old)
    if reopened:
        await pulse(*old)
    await pulse(await add(a, 3), *(() if reopened else old))
    assert (pulsed(first), pulsed(second)) == ([2], [1, 3])


async def test_a_sign_renamed_after_its_adapter_came_shares_it(add, ports, paths):
    stays, goes = await add(paths[0], 1), await add(paths[0], 2)
    lead(paths[0], ports[0])
    await until(lambda: stays.online)
    await goes.stop()
    await pulse(await add(paths[0], 2), stays)
    assert pulsed(ports[0]) == [1, 2]


async def test_two_names_of_an_adapter_that_comes_later_share_it(add, ports, paths):
    signs = await add(paths[0], 1), await add(paths[1], 2)
    for path in paths:
        lead(path, ports[0])
    await pulse(*signs)
    assert pulsed(ports[0]) == [1, 2]


@pytest.mark.parametrize("moved", [0, 1])
async def test_two_names_of_one_adapter_part_when_they_lead_to_two(add, ports, paths, moved):
    for path in paths:
        lead(path, ports[0])
    signs = await add(paths[0], 1), await add(paths[1], 2)
    lead(paths[moved], ports[1])
    unplug(*signs)
    await pulse(*signs)
    assert (pulsed(ports[0]), pulsed(ports[1])) == ([2 - moved], [1 + moved])


async def test_a_line_forgets_the_path_of_a_sign_that_left(add, ports, paths):
    for path in paths:
        lead(path, ports[0])
    goes, stays = await add(paths[0], 1), await add(paths[1], 2)
    await goes.stop()
    lead(paths[0], ports[1])
    unplug(stays)
    await pulse(stays)
    assert (pulsed(ports[0]), pulsed(ports[1])) == ([2], [])


async def test_an_open_port_stays_with_its_adapter_when_a_twin_takes_its_name(add, ports, paths):
    lead(paths[0], ports[0])
    old = await add(paths[0], 1)
    lead(paths[0], ports[1])
    await pulse(await add(paths[0], 2), old)
    assert (pulsed(ports[0]), pulsed(ports[1])) == ([1], [2])


async def test_signs_that_turn_out_to_clash_never_share(add, ports, paths):
    first, second = await add(paths[0], 1), await add(paths[1], 1)
    lead(paths[0], ports[0])
    await until(lambda: first.online)
    lead(paths[1], ports[0])
    await until(lambda: "lock" in second.failure or "lock" in second._attached[1].failure)
    assert (await second.submit({"pulse_1": 1})).status == "offline"
    with pytest.raises(InvalidInput, match="1 is taken"):
        await add(paths[1], 1)
    await first.stop()
    await pulse(second)
    assert pulsed(ports[0]) == [1]


async def test_a_line_stays_closed_while_an_installers_path_leads_elsewhere(
    add, buses, ports, paths
):
    for path in paths:
        lead(path, ports[0])
    sign = await add(paths[0], 1)
    async with connect(buses, settings(paths[1], 2)) as connection:
        lead(paths[1], ports[1])
        unplug(sign)
        with pytest.raises(OSError, match="another port"):
            await connection.opened()
    await pulse(sign)
    assert (pulsed(ports[0]), pulsed(ports[1])) == ([1], [])


@pytest.mark.parametrize("stopped_in", ["before", "after"])
async def test_a_sign_that_stops_as_it_moves_leaves_no_port_open(add, ports, paths, stopped_in):
    for path in paths:
        lead(path, ports[0])
    stays, goes = await add(paths[0], 1), await add(paths[1], 2)
    move, stops = goes.move, []

    async def move_and_stop():
        if stopped_in == "after":
            await move()
        stops.append(asyncio.create_task(goes.stop()))
        if stopped_in == "before":
            await move()

    goes.move = move_and_stop
    lead(paths[1], ports[1])
    unplug(stays)
    await until(lambda: stops and stops[0].done())
    assert not goes.started
    async with connect(Buses(), settings(paths[1], 2)):
        await pulse(stays)
