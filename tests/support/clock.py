"""Runs `led-sign` with a wall clock that a test sets: python -m tests.support.clock FILE …

The file has the seconds by which it is ahead.
"""

import sys
import threading
import time
from datetime import datetime
from pathlib import Path


def set_clock(file, moment):
    new = file.with_suffix(".new")
    new.write_text(str(datetime.fromisoformat(moment).timestamp() - time.time()))
    new.replace(file)


if __name__ == "__main__":
    file, real = Path(sys.argv[1]), time.time
    ahead = [float(file.read_text())]

    def follow():
        while True:
            ahead[0] = float(file.read_text())
            time.sleep(0.05)

    threading.Thread(target=follow, daemon=True).start()
    time.time = lambda: real() + ahead[0]
    from mqtt_agent.cli import main

    sys.exit(main(sys.argv[2:]))
