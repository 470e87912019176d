from tests.support.virtual import rig, virtual

CLOCK = [{"field": "hour"}, {"field": "colon"}, {"field": "minute"}, " ", {"value": "v"}]


@virtual
async def test_a_clock_is_listed_as_a_clock_and_only_a_missing_value_as_dashes():
    r = await rig()
    await r.submit(text=CLOCK)
    assert [one["text"] for one in r.sign.views.listing().notices()] == ["hh:mm --"]
    assert r.sign.state["showing"] == "--:-- --"


@virtual
async def test_a_mark_changes_with_what_was_written_and_not_with_a_value():
    r = await rig()

    async def mark_after(**command):
        await r.submit(**command)
        return r.sign.views.listing().notices()[0]["mark"]

    first = await mark_after(text=CLOCK)
    assert await mark_after(values={"v": 3}) == first
    assert await mark_after(color="red") != first


@virtual
async def test_what_was_written_sends_each_kind_again():
    r = await rig()
    await r.submit(text="A", slide={"id": "s", "text": "B"}, alert={"id": "a", "text": "C"})
    listing = r.sign.views.listing()
    before = listing.notices()
    again = {one["kind"]: listing.written(one["kind"], one["name"]) for one in before}
    await r.submit(text="", dismiss=True, remove_slide=True)
    await r.submit(**again.pop("text"), **again)
    assert r.sign.views.listing().notices() == before
