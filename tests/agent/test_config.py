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


def with_login(config, *lines):
    config.write_text("\n  ".join(["signs: {a: {url: COM3}}\nmqtt:", *lines]) + "\n")
    return config


@pytest.mark.parametrize("key", ["username", "password"])
@pytest.mark.parametrize(
    "typed",
    [
        *(f"{start}hunter2" for start in ("&", "#", "*", "!", "!!", "@", "%", "`", "|", "- ", "'")),
        *("null", "Null", "NULL", "~", "!", "|", ">-", "#", "[hunter2]", "{hunter2}"),
        *("hunter2: x", "hunter2:", "&hunter2 #x", "&hunter2!", "!!null hunter2", '"hunter2"x'),
    ],
)
async def test_a_login_that_yaml_reads_as_something_else_must_be_quoted(config, cli, key, typed):
    other = "password: a" if key == "username" else "username: a"
    code, _, err = await cli("check", "--config", with_login(config, other, f"{key}: {typed}"))
    assert (code, "in quotes" in err, "hunter2" in err) == (2, True, False), err
    quoted = typed.replace("'", "''")
    assert getattr(load_config(with_login(config, other, f"{key}: '{quoted}'")).mqtt, key) == typed


@pytest.mark.parametrize("typed", ["a,hunter2", "a, hunter2", "a,hunter2:x", "&hunter2 ", "~"])
async def test_so_must_one_between_braces(config, cli, typed):
    with_login(config, f"{{username: 관리자, password: {typed}, port: 1}}")
    code, _, err = await cli("check", "--config", config)
    assert (code, "in quotes" in err, "hunter2" in err) == (2, True, False), err


@pytest.mark.parametrize(
    ("lines", "password"),
    [
        (["username: a", "password:"], None),
        (["username: a", "password:  # none yet"], None),
        (["username: a", "password: ''"], ""),
        (["username: null", "password: null"], None),
        (["username: a", "password: ~", "password_file: /dev/null"], ""),
        (["username: a", "password: a#b&c,d  # changed in May"], "a#b&c,d"),
        (["username: a", "password: 'a #b'"], "a #b"),
        (["username: a", "password: !!str 0123"], "0123"),
        (["username: a", "password: >-", "  null"], "null"),
        (["{username: a, password: b, tls: }"], "b"),
        (["{username: a, password: , port: 1}"], None),
    ],
)
def test_a_login_that_is_clear_is_taken_silently(config, caplog, lines, password):
    assert (load_config(with_login(config, *lines)).mqtt.password, caplog.text) == (password, "")


@pytest.mark.parametrize("typed", ["&x hunter2", "hunter2 #x", "! hunter2"])
def test_a_password_of_which_yaml_keeps_a_part_gets_a_warning(config, caplog, typed):
    loaded = load_config(with_login(config, "username: a", f"password: {typed}"))
    assert loaded.mqtt.password == "hunter2"
    assert ("in quotes" in caplog.text, "hunter2" in caplog.text) == (True, False)


@pytest.mark.parametrize("key", ["username", "password", "base_topic", "discovery_prefix"])
async def test_what_no_mqtt_packet_can_hold_is_refused(config, cli, key):
    keys = {"username": "a", key: "가" * 22000}
    with_login(config, *(f"{key}: {value}" for key, value in keys.items()))
    code, _, err = await cli("check", "--config", config)
    assert (code, f"mqtt.{key}: is longer than" in err) == (2, True)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (GOOD.encode().replace(b"red", b"r\xffd"), "line 9: is neither UTF-8"),
        (GOOD.encode("cp949").replace(b"red", b"r\xffd"), "line 9: is neither UTF-8"),
        (f"```yaml\n{GOOD}```\n".encode(), "line 1: not valid YAML: a Markdown fence"),
    ],
)
async def test_what_came_along_with_a_paste_is_pointed_out(config, cli, data, expected):
    config.write_bytes(data)
    code, _, err = await cli("check", "--config", config)
    assert (code, expected in err) == (2, True), err
