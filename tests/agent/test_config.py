import pytest

from mqtt_agent.config import load_config

GOOD = """\
mqtt:
  host: localhost
  username: sign
  password: 0123
signs:
  gate: &usual
    url: tcp://127.0.0.1:5000
    name: 정문
    defaults: {color: red}
  no:
    <<: *usual
    address: 010
"""


@pytest.fixture
def config(tmp_path):
    return tmp_path / "config.yaml"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp949", "utf-16", "utf-16-be"])
def test_a_config_saved_by_notepad_loads_as_meant(config, encoding, newline):
    config.write_bytes(GOOD.replace("\n", newline).encode(encoding))
    loaded = load_config(config)
    assert (loaded.mqtt.password, loaded.state_file) == ("0123", config.parent / "state.json")
    assert [(s.id, s.name, s.address) for s in loaded.signs.values()] == [
        ("gate", "정문", 0),
        ("no", "정문", 10),
    ]
    assert "0123" not in repr(loaded.mqtt)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            GOOD + "  gate: {url: COM3}\n",
            "line 13: signs.gate: is given twice; the first is on line 6",
        ),
        (GOOD.replace("010", "0"), "line 12: signs.no.address: 0 is taken by '정문'"),
        (
            GOOD.replace("name: 정문", "nmae: x"),
            "line 8: signs.gate.nmae: unknown key; did you mean",
        ),
        (GOOD.replace("  no:", "  agent:"), "'agent' is reserved"),
        (GOOD.replace("  no:", "  a/b:"), "signs.a/b: expected 1 to 64 of a-z"),
        (GOOD.replace("  host", "\thost"), "line 2: not valid YAML: a tab"),
        ("signs:\n  gate:\n", "line 2: signs.gate.url: is required"),
        ("", "signs: is required"),
        ("signs: {a: {url: COM3}, b: {url: com3, address: 1, baudrate: 9600}}", "uses 115200"),
        ("signs: {a: {url: COM3, timezone: Seoul}}", "signs.a.timezone: expected a time zone"),
        ("signs: {a: {url: COM3, defaults: {area: {x: 400}}}}", "signs.a.defaults.area.x"),
        (
            "mqtt: {tls: {ca_file: no.pem}}\nsigns: {a: {url: COM3}}",
            "mqtt.tls.ca_file: there is no",
        ),
    ],
)
async def test_check_names_the_line_the_field_and_the_cause(config, cli, text, expected):
    config.write_text(text)
    code, _, err = await cli("check", "--config", config)
    assert (code, expected in err) == (2, True), err


@pytest.mark.parametrize(
    "mqtt",
    [
        "{password:hunter2}",
        "{username: a, password: [hunter2]}",
        "{username: a, password: *hunter2}",
        "{username: a, password: !hunter2 }",
        '{username: a, password: "hunter2}',
        "{host: 'mqtt://a:hunter2@localhost'}",
        "mqtt://a:hunter2@localhost",
    ],
)
async def test_errors_never_quote_a_password(config, cli, mqtt):
    config.write_text(f"mqtt: {mqtt}\nsigns: {{a: {{url: COM3}}}}")
    code, out, err = await cli("check", "--config", config)
    assert (code, "hunter2" in out + err) == (2, False)


async def test_two_names_of_one_port_are_one_line(config, cli, tmp_path):
    (tmp_path / "by-id").symlink_to(tmp_path / "tty")
    config.write_text(f"signs: {{a: {{url: {tmp_path}/tty}}, b: {{url: {tmp_path}/by-id}}}}")
    assert "address: 0 is taken" in (await cli("check", "--config", config))[2]


def test_a_password_file_is_read_without_its_newline(config):
    (config.parent / "secret").write_bytes(b"\xef\xbb\xbfpass word\r\n")
    config.write_text("mqtt: {username: a, password_file: secret}\nsigns: {a: {url: COM3}}")
    assert load_config(config).mqtt.password == "pass word"


def test_a_config_copied_from_a_web_page_loads(config):
    config.write_text("signs:\xa0\n\xa0\xa0gate:\n\xa0\xa0\xa0\xa0url:\xa0COM3\n")
    assert load_config(config).signs["gate"].url.text == "COM3"
