"""The benchmarks. Run them with scripts/bench; name some to run only those."""

import asyncio
import resource
import sys
import tempfile
from pathlib import Path

from tests.support.site import Site

from . import table
from .boards import boards
from .console import console
from .fleet import fleet, home_assistant
from .line import shared_line
from .one_sign import one_sign
from .people import journal, long_journal, scrape
from .sources import disk, flood, held_loop
from .timetable import waiting_notices

_BROKER = ("allow_anonymous true", "set_tcp_nodelay true", "max_queued_messages 0")
_BENCHMARKS = (
    one_sign,
    boards,
    flood,
    held_loop,
    disk,
    waiting_notices,
    journal,
    long_journal,
    scrape,
    console,
    fleet,
    home_assistant,
    shared_line,
)


async def main(names):
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(hard, 16384), hard))
    table.head()
    for benchmark in _BENCHMARKS:
        if not names or benchmark.__name__ in names:
            with tempfile.TemporaryDirectory() as folder:
                async with Site(Path(folder)) as site:
                    await site.start_broker(*_BROKER)
                    await benchmark(site)


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1:]))
    sys.exit(f"Missed: {'; '.join(table.missed)}" if table.missed else 0)
