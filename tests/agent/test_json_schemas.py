"""The files in schemas/ say what the product's own validators do."""

import json
import re

import pytest
import yaml
from jsonschema import Draft7Validator

from led_sign import InvalidInput
from led_sign.model import COMMAND_KEYS, integer, list_of, parse_command, record, switch, takes
from led_sign.protocols import SETTING_KEYS
from mqtt_agent.config import load_config
from mqtt_agent.config.config import _MQTT_KEYS
from mqtt_agent.errors import ConfigError
from tests.support.site import ROOT
from tools import gallery, schemas

COMMAND, CONFIG = (
    Draft7Validator(json.loads((schemas.FOLDER / f"{name}.schema.json").read_bytes()))
    for name in ("command", "config")
)
PAGES = "\n".join(p.read_text() for p in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
# Each is tried on every key, so a new key is covered without a word here.
VALUES = [
    *(None, True, False, 0, 1, 3, 5, 8, 16, 60, 1000, 990000, -1, 0.5, 1.0, 10**9),
    *("", "1", " 16 ", "6E+1", "75 %", "30S", "1 h 5 min", "30초", "00:00:30", "ON", "Press"),
    *("Red", "Dark Green", "#f00", "Scroll-Left", "CENTER", "fit", "never", "forever", "any"),
    *("3.1.1", "once", "full", "Asia/Seoul", "COM3", "TCP://a:1", "light, humidity", "a\nb"),
    *("2026-01-31T09:00:00", [], ["a"], ["light"], [0, 20, "0"], [["a", {"text": "b"}]]),
    *([{"glyph": 1}], {}, {"minutes": 5}, {"x": 4}, {"text": "a"}, {"★": 210}, {"color": "red"}),
]


def is_command(data):
    try:
        return bool(parse_command(data))
    except InvalidInput:
        return False


@pytest.fixture
def is_config(tmp_path):
    def is_config(text):
        (path := tmp_path / "config.yaml").write_text(text)
        try:
            return bool(load_config(path))
        except ConfigError:
            return False

    return is_config


def test_the_files_are_up_to_date_and_are_schemas():
    for path, text in schemas.files().items():
        is_current = path.read_text(encoding="utf-8") == text
        assert is_current, f"{path.name} is out of date: run scripts/schemas"
        Draft7Validator.check_schema(json.loads(text))


def test_every_command_among_the_examples_is_accepted():
    written = re.findall(r"""(?<=[`'])\{".*?\}(?=[`'])|^\{".*\}$""", PAGES, re.MULTILINE)
    flow = json.loads((ROOT / "examples/node-red/flow.json").read_bytes())
    written += [node["payload"] for node in flow if node.get("payload", "").startswith("{")]
    commands = [c for c in gallery.IN_THE_DOCS + gallery.MORE if isinstance(c, dict)]
    for text in written:
        # Others are results, or parts of a command.
        if "…" not in text and next(iter(data := json.loads(text))) in COMMAND_KEYS:
            commands.append(data)
    assert len(commands) > 35
    for command in commands:
        COMMAND.validate(command)


def test_every_config_among_the_examples_is_accepted():
    texts = re.findall(r"^```yaml\n(.*?)^```", PAGES, re.MULTILINE | re.DOTALL)
    texts += [path.read_text() for path in ROOT.glob("examples/**/config*.yaml")]
    configs = [yaml.safe_load(t) for t in texts if re.search("^(mqtt|signs):", t, re.MULTILINE)]
    assert len(configs) >= 5
    for config in configs:
        CONFIG.validate({"signs": {"a": {"url": "COM3"}}} | config)


def test_whatever_command_the_product_takes_is_accepted():
    for key in COMMAND_KEYS:
        for value in VALUES:
            for command in ({key: value}, {"alert": {"text": "a", key: value}}):
                if is_command(command):
                    COMMAND.validate(command)


def test_whatever_config_the_product_takes_is_accepted(is_config):
    sign = {"url": "COM3"}
    for value in VALUES:
        for config in (
            *({"signs": {"a": sign | {key: value}}} for key in SETTING_KEYS),
            *({"signs": {"a": sign}, "mqtt": {"username": "a", k: value}} for k in _MQTT_KEYS),
            *({"signs": {"a": sign}, key: value} for key in ("mqtt", "agent_id", "state_file")),
        ):
            if is_config(json.dumps(config, ensure_ascii=False)):
                CONFIG.validate(config)


def test_a_variable_is_accepted_for_any_value():
    sign = {"url": "${A}", "width": "${A}", "groups": ["${A}"], "defaults": {"color": "${A}"}}
    CONFIG.validate({"agent_id": "${A}", "mqtt": {"port": "${A}"}, "signs": {"a": sign}})


@pytest.mark.parametrize(
    "command",
    [
        *({}, [], {"request_id": 1}, {"colour": "red"}, {"id": "a"}, {"force": True}),
        *({"text": None}, {"text": True}, {"text": "a" * 2001}, {"text": [{"color": "red"}]}),
        *({"color": "rde"}, {"color": [1, 2]}, {"effect": "scrol left"}, {"font_size": 0}),
        *({"brightness": 101}, {"brightness": "dim"}, {"screen": "maybe"}, {"screen": 2}),
        *({"area": {"x": 1.5}}, {"area": {"z": 1}}, {"hold": "5:00"}, {"hold": {"minute": 1}}),
        *({"pulse_1": 0}, {"pulse_1": 1, "relay_1": "ON"}, {"relay_5": "ON"}, {"restart": False}),
        *({"alert": {"id": "a"}}, {"alert": {"text": "a", "relay": 9}}, {"dismiss": False}),
        *({"slide": {"text": "a", "priority": 1}}, {"pages": "a"}, {"pages": ["a"] * 11}),
        {"sync_clock": "1999-01-01"},
    ],
    ids=lambda command: str(command)[:40],
)
def test_a_plainly_wrong_command_is_refused_by_both(command):
    assert (is_command(command), COMMAND.is_valid(command)) == (False, False)


@pytest.mark.parametrize(
    "text",
    [
        *("{}", "signs: {}", "signs: {a: {}}", "signs: {a: {url: }}", "signs: {a: {url: gate}}"),
        *("signs: {Gate: {url: COM3}}", "signs: {agent: {url: COM3}}"),
        *(
            f"signs: {{a: {{url: COM3, {keys}}}}}"
            for keys in (
                *("nmae: a", "protocol: hex", "width: 4", "colors: 9", "echo: maybe"),
                *("groups: [A]", "sensors: [wind]", "map_start: 1", "defaults: {text: a}"),
            )
        ),
        *(
            f"signs: {{a: {{url: COM3}}}}\n{keys}"
            for keys in (
                *("sign: a", "mqtt: localhost", "mqtt: {port: 0}", "mqtt: {version: 4}"),
                *("mqtt: {tls: {ca: a}}", "mqtt: {username: [a]}", "agent_id: North Gate"),
            )
        ),
    ],
)
def test_a_plainly_wrong_config_is_refused_by_both(is_config, text):
    assert (is_config(text), CONFIG.is_valid(yaml.safe_load(text))) == (False, False)


def test_a_new_validator_needs_one_declaration_and_is_not_wrapped():
    def levels(value):
        return value

    keys = record({"on": switch, "levels": levels})
    with pytest.raises(TypeError, match="levels: say with @takes"):
        schemas.Maker().document("", keys)
    assert takes(list_of(integer(0, 9)))(levels) is levels
    made = Draft7Validator(schemas.Maker().document("", keys))
    assert [made.is_valid({"on": True, "levels": [n]}) for n in (9, 10)] == [True, False]
