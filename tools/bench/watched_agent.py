"""The agent, which prints each time that its loop was held for long. Arguments: its own."""

import asyncio
import sys
import time

from mqtt_agent.agent import Agent
from mqtt_agent.cli import main

_BEAT = 0.002
_start = Agent.start


def _beat(last):
    now = time.perf_counter()
    if now - last > 0.01:
        print(f"held {1000 * (now - last):.0f}", flush=True)
    asyncio.get_running_loop().call_later(_BEAT, _beat, now)


async def _start_watched(agent):
    await _start(agent)
    _beat(time.perf_counter())


if __name__ == "__main__":
    Agent.start = _start_watched
    sys.exit(main(sys.argv[1:]))
