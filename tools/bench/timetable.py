"""What notices that wait for their windows cost an idle agent."""

import asyncio
from datetime import date, timedelta
from statistics import median

from tests.support.site import until

from .fleet import Fleet
from .sources import share_of_a_core, start
from .table import ratio

_SIGNS, _NOTICES, _SECONDS = 1000, 20, 20


async def waiting_notices(site):
    fleet, client = await Fleet(site, _SIGNS).ready(), await site.connect("led_sign/+/result")
    keys = {"groups": "all", "country": "KR", "show": "Welcome"}
    signs = {f"s{n}": {"url": f"tcp://{at}", **keys} for n, at in enumerate(fleet.addresses)}
    agent = await start(site, "notices", signs)
    days = (str(date.today() + timedelta(2 + n)) for n in range(_NOTICES))
    window = {"days": "workdays", "time": "09:00-17:00"}
    notices = [{"text": f"공지 {day}", "during": {"from": day, **window}} for day in days]

    async def idle_with(slides):
        client.results.clear()
        client.publish("group/all/set", {"slides": slides})
        await until(lambda: len(client.results) == _SIGNS, timeout=120)
        assert {one["status"] for one in client.results} == {"queued" if slides else "ok"}
        await asyncio.sleep(8)
        return 100 * await share_of_a_core(agent, asyncio.sleep(_SECONDS))

    plain, waiting = zip(
        *[(await idle_with([]), await idle_with(notices)) for _ in range(2)], strict=True
    )
    name = "Idle CPU of 1,000 signs with 20 waiting notices each, against none"
    ratio(name, median(waiting), median(plain), 1.5, "% of a core")
