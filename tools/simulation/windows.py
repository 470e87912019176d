"""The scenarios' windows, by the host's clock in UTC. They are all on whole minutes."""

import re
import time
from datetime import UTC, datetime


def is_open(during, ago=0):
    """Of a window as texts.as_drawn() leaves it, or of none."""
    moment = f"{datetime.fromtimestamp(time.time() - ago, UTC):%Y-%m-%dT%H:%M:%S}"
    start, _, end = (during or {}).get("time", "00:00-24:00").partition("-")
    hour = moment[11:16]
    in_time = start <= hour < end if start < end else not end <= hour < start
    return in_time and (during or {}).get("from", "") <= moment < (during or {}).get("until", "9")


def edges_of(during):
    """The seconds since midnight at which it opens or closes."""
    return {3600 * 10 + 60 * int(minute) for minute in re.findall(r"(?<!:)10:(\d\d)", str(during))}
