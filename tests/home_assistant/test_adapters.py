"""An entry is on the adapter that its path leads to."""

from tests.support.adapters import adapter, lead, pulsed, unplug
from tests.support.site import PATIENT, board_for, until

from .conftest import call, state


async def pulse(hass, title):
    await until(lambda: state(hass, f"text.{title}_text") != "unavailable")
    await call(hass, "press", f"button.{title}_pulse_relay_1")


async def test_an_entry_added_after_two_adapters_swapped_numbers(hass, site, add_sign):
    first, second = await adapter(site), await adapter(site)
    lead(a := site.folder / "a", first)
    lead(b := site.folder / "b", second)
    old = [await add_sign(title=p.name, url=str(p), address=1, **PATIENT) for p in (a, b)]
    lead(a, second)
    lead(b, first)
    unplug(*(board.entry.runtime_data.sign for board in old))
    await add_sign(title="new", url=str(a), address=2, **PATIENT)
    await pulse(hass, "new")
    assert (pulsed(first), pulsed(second)) == ([], [2])


async def test_an_entry_reloaded_after_its_adapter_came_shares_it(hass, site, add_sign):
    path, absent = site.folder / "by-id", board_for()
    absent.power_off()
    for address, title in enumerate("ab", 1):
        await add_sign(board=absent, title=title, url=str(path), address=address, **PATIENT)
    lead(path, port := await adapter(site))
    await pulse(hass, "a")
    assert await hass.config_entries.async_reload(absent.entry.entry_id)
    await pulse(hass, "b")
    assert pulsed(port) == [1, 2]
