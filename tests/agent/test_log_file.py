"""`agent --log-file`, for a system that keeps no log of its services."""

import errno
import logging
import sys
from contextlib import closing
from pathlib import Path
from unittest.mock import Mock, patch

import pytest

from mqtt_agent.cli import _parser, log_file
from tests.support.site import until


async def test_the_reason_why_an_agent_did_not_start_is_in_its_log_file(site):
    (config := site.folder / "config.yaml").write_text("signs: {정문: {}}", encoding="utf-8")
    log = site.folder / "logs/agent.log"
    flags = ("--config", config, "--log-file", log)
    agent = site.run("console", sys.executable, "-m", "mqtt_agent", "agent", *flags)
    await until(lambda: not agent.running)
    (line,) = log.read_text(encoding="utf-8").splitlines()
    assert (agent.child.returncode, " ERROR " in line, "signs.정문" in line) == (2, True, True)


async def test_a_log_file_that_cannot_be_opened_is_a_message(cli, capsys, tmp_path):
    with pytest.raises(SystemExit, match="2"):
        await cli("agent", "--config", "unread", "--log-file", tmp_path)
    assert f"{tmp_path}: Is a directory" in capsys.readouterr().err


def test_a_full_log_is_set_aside_and_loses_no_line_while_a_viewer_holds_it(tmp_path, monkeypatch):
    monkeypatch.setattr(log_file, "_MAX_BYTES", 10)
    log, older = tmp_path / "agent.log", tmp_path / "agent.log.1"
    with closing(log_file.open_log(str(log))) as handler:

        def write(*lines):
            for line in lines:
                handler.handle(logging.makeLogRecord({"msg": line}))
            return older.read_text().split(), log.read_text().split()

        assert write("first", "second", "third") == (["second"], ["third"])
        with patch.object(Path, "replace", Mock(side_effect=OSError(errno.EACCES, "in use"))):
            assert write("fourth", "fifth") == (["second"], ["third", "fourth", "fifth"])
        assert write("sixth") == (["third", "fourth", "fifth"], ["sixth"])


def test_log_is_still_short_for_log_level():
    assert _parser().parse_args(["agent", "-c", "unread", "--log", "DEBUG"]).log_level == "debug"
