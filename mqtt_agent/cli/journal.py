"""`journal`: the rows of a config's journal, from its file."""

import argparse
import json
import sys
from pathlib import Path

from led_sign import InvalidInput

from ..config import load_config
from .common import DONE, Commands, add_command
from .table import cell, print_all, table

_FILTERS = {
    "sign": "a sign's id",
    "kind": "command, relay, shown, ended, offline, online or agent",
    "who": "a user, mqtt or config",
    "from": "a date or a moment",
    "until": "the same; a date counts whole",
    "before": "the id of a row, for the page after it",
    "limit": "rows; default 200, and with --csv all",
}


def register(commands: Commands) -> None:
    parser = add_command(commands, "journal", journal)
    parser.add_argument("--config", "-c", type=Path, required=True, metavar="FILE")
    for name, words in _FILTERS.items():
        parser.add_argument(f"--{name}", help=words)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="a list, with every text whole")
    form.add_argument("--csv", action="store_true", help="for a spreadsheet")


async def journal(args: argparse.Namespace) -> int:
    """Print the journal's rows, the newest first. The agent need not be running."""
    import sqlite3  # here, since an agent without a journal has no use for it

    from ..journal.reading import COLUMNS, Reader

    config = load_config(args.config)
    if config.journal is None:
        raise InvalidInput("journal", "is not in the config; add journal: true")
    reader = Reader(config.journal.file, config.signs)
    search = reader.search_of({name: getattr(args, name) for name in _FILTERS})
    try:
        if args.csv:
            sys.stdout.buffer.writelines(reader.as_csv(search, is_whole=not args.limit))
            return DONE
        rows = reader.page(search)
    except sqlite3.Error as error:
        raise OSError(f"{config.journal.file}: {error}") from None
    lines = ([cell(row[key] or "-", 100) for key in COLUMNS] for row in rows)
    headings = [key.upper() for key in COLUMNS]
    print_all(json.dumps(rows, indent=2) if args.json else table([headings, *lines]))
    return DONE
