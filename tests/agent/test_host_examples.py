"""The files that start the agent on a host use flags and configs that it takes."""

import json
import re
from xml.etree import ElementTree

import yaml

from mqtt_agent.cli import _parser
from mqtt_agent.config import load_config
from tests.support.site import ROOT

EXAMPLES = ROOT / "examples"


def test_the_unit():
    lines = re.findall(r"^Exec\w+=\S+ (.*)", (EXAMPLES / "led-sign.service").read_text(), re.M)
    commands = [_parser().parse_args(line.split()).run.__name__ for line in lines]
    assert commands == ["agent", "ask_to_reload"]


def test_the_image_and_the_compose_example_agree():
    image = (ROOT / "Containerfile").read_text()
    args = _parser().parse_args(json.loads(image.rpartition("\nCMD ")[2]))
    assert f"find {args.health_file} " in image
    services = yaml.safe_load((EXAMPLES / "compose/compose.yaml").read_text())["services"]
    mounts = {to: source for source, to, *_ in (v.split(":") for v in services["agent"]["volumes"])}
    config = load_config(EXAMPLES / "compose" / mounts[str(args.config.parent)] / args.config.name)
    assert str(config.state_file.parent) in mounts
    assert config.mqtt.host in services


def test_the_windows_task(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # here, the log's whole path is one file name
    flags = ElementTree.parse(EXAMPLES / "led-sign-task.xml").findtext(".//{*}Arguments")
    _parser().parse_args(flags.split()).log_file.close()
