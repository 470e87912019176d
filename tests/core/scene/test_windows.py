"""Slides with dates, days and hours, on the virtual clock."""

import asyncio
import os
import random
import time
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.support.virtual import Rig, rig, virtual

NAMES = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
# Korea's public holidays of 2027, with their substitute days.
KOREAN = {
    date(2027, *day)
    for day in [
        *((1, 1), (2, 6), (2, 7), (2, 8), (2, 9), (3, 1), (5, 1), (5, 3), (5, 5), (5, 13), (6, 6)),
        *((7, 17), (7, 19), (8, 15), (8, 16), (9, 14), (9, 15), (9, 16), (10, 3), (10, 4), (10, 9)),
        *((10, 11), (12, 25), (12, 27)),
    ]
}


def step_to(moment):
    """The host's clock steps, and no time passes."""
    moment = datetime.fromisoformat(moment).timestamp() if isinstance(moment, str) else moment
    asyncio.get_running_loop().clock.stepped += moment - time.time()


def phases(r):
    return {slide["id"]: slide["phase"] for slide in r.sign.state["slides"]}


def random_window(rng, *, has_holidays):
    """With the plain model's view of it: a start and an end in minutes, days, and two limits."""
    window, start, end, days, limits = {}, 0, 1440, None, [None, None]
    if rng.random() < 0.8:
        # Often in the small hours, when clocks change.
        start, end = rng.sample(range(60, 200) if rng.random() < 0.4 else range(1440), 2)
        window["time"] = f"{start // 60:02}:{start % 60:02}-{end // 60:02}:{end % 60:02}"
    if rng.random() < 0.6:
        days = rng.sample(NAMES + ["workdays", "holidays"] * 2 * has_holidays, rng.randint(1, 3))
        window["days"] = days
    for at, day in enumerate(sorted(rng.sample(range(0, 365, 2), 2))):
        if rng.random() < 0.5 or not window:
            when = date(2027, 1, 1) + timedelta(day)
            if rng.random() < 0.5:
                when = datetime(when.year, when.month, when.day, rng.randint(4, 23), 7)
            window[("from", "until")[at]], limits[at] = str(when), when
    return window, (start, end, days, *limits)


def holds(wall, start, end, days, since, until):
    minute, day = 60 * wall.hour + wall.minute, wall.date()
    if not (start <= minute < end if start < end else minute >= start or minute < end):
        return False
    if minute < start:
        day -= timedelta(1)
    kind = "holidays" if day in KOREAN else "workdays" if day.weekday() < 5 else ""
    if days and NAMES[day.weekday()] not in days and kind not in days:
        return False
    if since and (wall < since if isinstance(since, datetime) else day < since):
        return False
    return not until or (wall < until if isinstance(until, datetime) else day <= until)


@pytest.mark.parametrize("zone", ["Asia/Seoul", "Europe/Berlin", "Australia/Lord_Howe"])
@virtual
async def test_a_year_of_random_windows_agrees_with_a_plain_model_each_minute(zone):
    rng, place = random.Random(zone + os.environ.get("SEED", "")), ZoneInfo(zone)
    in_korea = zone == "Asia/Seoul"
    step_to(datetime(2027, 1, 1, 23, 59, 59, tzinfo=place).timestamp())
    rare = {"poll_interval": 3600, "refresh_interval": 0, "auto_sync_clock": False}
    r = await rig(timezone=zone, height=64, **rare, **({"country": "KR"} if in_korea else {}))
    slides, models = [], {}
    for section in range(4):  # each has the board to itself, so none takes turns
        pairs = [random_window(rng, has_holidays=in_korea) for _ in range(rng.randint(1, 3))]
        area = {"y": 16 * section, "height": 16}
        slides.append({"text": f"S{section}", "section": section, "area": area})
        slides[-1]["during"], models[f"S{section}"] = zip(*pairs, strict=True)
    assert await r.status(slides=slides) in ("ok", "queued")

    async def look(moment):
        await asyncio.sleep(moment - time.time())
        return {shown.text for shown in r.board.live.values()} - {" "}, len(r.hex_data(0x94))

    def wanted(moment):
        wall = datetime.fromtimestamp(moment, place).replace(tzinfo=None)
        return {name for name, some in models.items() if any(holds(wall, *w) for w in some)}

    ends, changes = datetime(2027, 12, 31, tzinfo=place).timestamp(), 0
    while time.time() < ends:
        first = last = (time.time() + 30) // 60 * 60 + 30
        texts = wanted(first)
        while (calm := rng.random() > 1e-4) and wanted(last + 60) == texts:
            last += 60
        # Only a frame changes the board, so it was right in each minute between these two.
        r.sent.clear()
        before = await look(first)
        assert before[0] == texts and await look(last) == before, (first, last, slides)
        changes += calm
        if not calm and rng.random() < 0.5:
            await r.restart(down_for=rng.uniform(0, 4000))
        elif not calm:
            step_to(time.time() + rng.uniform(-20000, 20000))
            await r.submit(values={"unused": 1})  # in place of the probe, which is rare here
        await asyncio.sleep(3)
    assert changes > 200


@pytest.mark.parametrize(
    ("day", "is_a_holiday"),
    [("2027-02-08", True), ("2027-02-09", True), ("2027-09-15", True), ("2027-02-10", False)],
    ids=["Seollal", "its substitute", "Chuseok", "a Wednesday"],
)
@virtual
async def test_lunar_holidays_and_substitute_days_are_no_workdays(day, is_a_holiday):
    step_to(f"{day}T12:00+09:00")
    r = await rig(timezone="Asia/Seoul", country="KR")
    listed = [{"text": days, "during": {"days": days}} for days in ("평일", "공휴일")]
    await r.submit(slides=listed)
    assert r.board.texts == {0: "공휴일" if is_a_holiday else "평일"}


@virtual
async def test_a_notice_waits_shows_gives_the_base_text_back_and_is_kept_for_a_week():
    step_to("2027-01-14T08:00Z")
    r = await rig(base_text="Welcome", poll_interval=600)
    during = {"from": "2027-01-15", "until": "2027-01-15", "time": "09:00-17:00"}
    result = await r.submit(slide={"id": "w", "text": "Water off", "during": during})
    assert result.status == "queued" and "2027-01-15 09:00" in result.message
    assert (r.sign.state["showing"], r.sign.state["text"]) == ("Welcome", None)
    assert (phases(r), r.sign.state["slides"][0]["during"]) == ({"w": "waiting"}, during)
    await asyncio.sleep(25 * 3600)
    seen = set()
    for _ in range(20):
        seen.add(r.board.texts[0])
        await asyncio.sleep(1)
    assert seen == {"Welcome", "Water off"}
    await asyncio.sleep(8 * 3600)
    assert (r.board.texts, phases(r)) == ({0: "Welcome"}, {"w": "ended"})
    await asyncio.sleep(6 * 86400)
    await r.restart()
    assert phases(r) == {"w": "ended"}
    await asyncio.sleep(86400)
    assert phases(r) == {}


@virtual
async def test_a_clock_that_is_years_ahead_for_a_while_loses_no_notice():
    r = await rig()
    await r.submit(slide={"id": "a", "text": "A", "during": {"until": "2026-07-01"}})
    for moment, texts in (("2036-01-01T00:00Z", {}), ("2026-06-10T00:00Z", {0: "A"})):
        step_to(moment)
        await asyncio.sleep(3600)
        assert r.board.texts == texts


@virtual
async def test_a_list_replaces_the_last_list_whole_or_not_at_all():
    r = await rig()
    await r.submit(slide={"id": "own", "text": "Own"})
    await r.submit(slides=["A", "B", {"id": "c", "text": "C"}])
    await r.restart()
    wrong = await r.submit(slides=["D", {"text": "E", "during": {"time": "25:00-26:00"}}])
    assert (wrong.status, wrong.message.split(":")[0]) == ("invalid", "slides.1.during.time")
    assert list(phases(r)) == ["own", "1", "2", "c"]
    await r.submit(slides=[{"id": "c", "text": "C"}, "A"])
    assert [slide["text"] for slide in r.sign.state["slides"]] == ["Own", "C", "A"]
    assert await r.status(slides=["x"] * 100) == "busy"
    await r.submit(slides=[])
    assert list(phases(r)) == ["own"]


@virtual
async def test_a_list_that_is_sent_again_and_again_goes_on_turning():
    r, seen = await rig(), set()
    for _ in range(20):
        await r.submit(slides=["A", "B", "C"])
        seen.add(r.board.texts[0])
        await asyncio.sleep(1)
    assert seen == {"A", "B", "C"}


@virtual
async def test_the_oldest_ended_slide_makes_room():
    r = await rig()
    for number in range(100):
        await r.submit(slide={"id": number, "text": "A", "during": {"until": "2020-01-01"}})
    assert await r.status(slide={"id": "new", "text": "New"}) == "ok"
    assert list(phases(r)) == [*map(str, range(1, 100)), "new"]


@virtual
async def test_without_a_country_holidays_are_invalid_and_workdays_warn():
    r = await Rig().start()
    assert await r.status(slide={"text": "A", "during": {"days": "holidays"}}) == "invalid"
    [warning] = (await r.submit(slide={"text": "A", "during": {"days": "workdays"}})).warnings
    assert "no country" in warning
