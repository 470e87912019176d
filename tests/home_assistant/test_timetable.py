import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.support.site import until

from .test_actions import act
from .test_flows import Flow


async def test_slides_come_as_a_list_or_a_table_and_have_windows(hass, add_sign):
    board = await add_sign()
    later = {"from": "2999-01-01"}
    [result] = (await act(hass, "set_slide", id="x", text="Later", during=later))["results"]
    assert (result["status"], board.texts) == ("queued", {})
    await act(hass, "set_slides", slides=[{"text": "Never", "during": later}, "Now"])
    assert board.texts == {0: "Now"}
    with pytest.raises(ServiceValidationError, match="row 2, column 종료"):
        await act(hass, "set_slides", table="문구,종료\n단수,1/2/2027")
    await act(hass, "set_slides", table="문구,종료\n단수,2999-01-01")
    assert board.texts == {0: "단수"}
    await act(hass, "set_slides")
    assert board.texts == {}


async def test_holidays_follow_the_country_of_home_assistant(hass, add_sign):
    await add_sign()
    slide = {"text": "Closed", "during": {"days": "holidays"}}
    with pytest.raises(ServiceValidationError, match="country"):
        await act(hass, "set_slide", **slide)
    await hass.config.async_update(country="KR")
    await hass.async_block_till_done()
    [result] = (await act(hass, "set_slide", **slide))["results"]
    assert result["status"] in ("ok", "queued")


async def test_the_options_have_a_base_text_which_must_fit(hass, add_sign):
    board = await add_sign()
    manager = hass.config_entries.options
    flow = Flow(manager, await manager.async_init(board.entry.entry_id))
    assert await flow.answer(base_text="가" * 255)
    await flow.answer(base_text="Welcome")
    await hass.async_block_till_done()
    await until(lambda: board.texts == {0: "Welcome"})
    await act(hass, "show", text="Closed")
    await act(hass, "show", text="")
    assert board.texts == {0: "Welcome"}
