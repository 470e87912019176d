"""The manual's pages, and their blocks of code."""

import re
from typing import NamedTuple

from tests.support.site import ROOT

FOLLOWED = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/guides/*.md")])
PAGES = sorted([*FOLLOWED, *ROOT.glob("docs/*.md")])
INSTALL = "python3 -m venv .venv-agent && . .venv-agent/bin/activate && pip install '.[web]'"
_BLOCK = re.compile(r"^```([^\n]*)\n(.*?)^```$|^<!-- (stop): (.*?) -->$", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    kind: str  # what follows its fence, or `stop` for a step that says to press Ctrl-C
    text: str


def blocks_of(page):
    found = _BLOCK.findall(page.read_text(encoding="utf-8"))
    return [Block(kind or stop, text or what) for kind, text, stop, what in found]


def prose_of(page):
    return _BLOCK.sub("", page.read_text(encoding="utf-8"))
