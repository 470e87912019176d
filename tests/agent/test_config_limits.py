"""Configs that are huge, endless, or name files that cannot be used."""

import os
import tempfile
from pathlib import Path

import pytest

from mqtt_agent.config import load_config, text_file, yaml_file
from mqtt_agent.errors import ConfigError
from tests.support.users import ordinary_user

SIGNS = "signs: {a: {url: COM3}}\n"
GENEROUS = """\
  building-12-floor-3-gate-NUMBER:
    <<: *usual
    url: tcp://sign-NUMBER.building-12.campus.example:5000  # the converter in the cabinet
    name: 제12동 지하 3층 주차장 입구 NUMBER
    groups: [all, building-12, floor-3, car-park, entrances, emergency]
    defaults: {color: green, background: black, align: center, effect: scroll_left, speed: 20}
"""
USUAL = f"""\
  usual: &usual
    url: COM3
    protocol: dabit_hex
    address: 1
    baudrate: 115200
    width: 192
    height: 64
    colors: full
    relays: 4
    timeout: 2
    gap: 0.05
    poll_interval: 30
    refresh_interval: 600
    timezone: Asia/Seoul
    auto_sync_clock: true
    charset: ksx1001
    echo: false
    crc: false
    sensors: [temperature, humidity, light]
    brightness_writes: 100
    restore_relays: false
    glyphs: {{{", ".join(f"{chr(0x2600 + n)}: {n}" for n in range(40))}}}
"""


@pytest.fixture
def config(tmp_path):
    return tmp_path / "config.yaml"


def doubling(first, shape):
    lines = (f"a{n + 1}: &a{n + 1} {shape.replace('@', f'*a{n}')}" for n in range(9))
    return "\n".join([f"a0: &a0 {first}", *lines])


TOO_MUCH = {
    "20 MB": (lambda: SIGNS + "# a comment\n" * 1_700_000, "the limit of 16,777,216 bytes"),
    "lists": (lambda: doubling("x", "[@,@,@,@,@,@,@,@,@]"), "the limit of 2,000,000 keys"),
    "merges": (lambda: doubling("{x: 1}", "{<<: [@,@,@,@,@,@,@,@,@]}"), "the limit of 2,000,000"),
    "long values": (lambda: f"a: [&a {'x' * 10**6}{', *a' * 999}]", "the limit of 2,000,000"),
    "brackets": (lambda: "[" * 200_000, "nest"),
    "a loop": (lambda: "a: &a [*a, *a]", "line 1: a.0: begins with *"),
}


@pytest.mark.parametrize("kind", TOO_MUCH)
async def test_too_much_is_refused_by_a_stated_limit(config, cli, kind):
    text, words = TOO_MUCH[kind]
    config.write_text(text())
    code, _, err = await cli("check", "--config", config)
    assert (code, words in err) == (2, True), err


def test_a_hundredth_of_the_limits_holds_a_hundred_generous_signs(config, monkeypatch):
    monkeypatch.setattr(yaml_file, "MAX_BYTES", yaml_file.MAX_BYTES // 100)
    monkeypatch.setattr(yaml_file, "MAX_VALUES", yaml_file.MAX_VALUES // 100)
    signs = "".join(GENEROUS.replace("NUMBER", str(9000 + n)) for n in range(100))
    config.write_text(f"signs:\n{USUAL}{signs}")
    assert len(load_config(config).signs) == 101


@pytest.mark.parametrize(
    ("name", "words"),
    [("fifo", "nothing writes"), ("/dev/zero", "is a device"), ("huge", "the limit of")],
)
async def test_an_endless_file_is_refused(config, cli, tmp_path, name, words):
    os.mkfifo(tmp_path / "fifo")
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(20_000_000)
    code, _, err = await cli("check", "--config", tmp_path / name)
    assert (code, words in err) == (2, True), err
    config.write_text(f"mqtt: {{username: a, password_file: {name}}}\n{SIGNS}")
    with pytest.raises(ConfigError, match=f"mqtt.password_file: .*{words}"):
        load_config(config)


def test_a_pipe_is_read_if_it_ends_and_refused_if_it_stalls(monkeypatch):
    monkeypatch.setattr(text_file, "PIPE_SECONDS", 0)
    source, sink = os.pipe()
    path = Path(f"/dev/fd/{source}")
    with open(source), open(sink, "wb", buffering=0) as writer:
        with pytest.raises(ConfigError, match="did not end within"):
            load_config(path)
        monkeypatch.undo()
        writer.write(f"state_file: /state.json\n{SIGNS}".encode())
        writer.close()
        assert list(load_config(path).signs) == ["a"]


@pytest.mark.parametrize("command", ["check", "agent"])
@pytest.mark.parametrize("name", ["~nobody-here/x", '"a\\0b"', "x" * 300, "loop", ".", "fifo"])
@pytest.mark.parametrize(
    ("field", "line"),
    [
        ("mqtt.tls.ca_file", "mqtt: {tls: {ca_file: NAME}}"),
        ("mqtt.password_file", "mqtt: {username: a, password_file: NAME}"),
        ("state_file", "state_file: NAME"),
    ],
)
async def test_a_path_that_cannot_be_used_is_named(config, cli, command, name, field, line):
    os.mkfifo(config.parent / "fifo")
    (config.parent / "loop").symlink_to("loop")
    # With no valid sign either, no agent starts even if the path gets through.
    config.write_text(f"{line.replace('NAME', name)}\nsigns: {{a: }}")
    code, _, err = await cli(command, "--config", config)
    assert (code, f"line 1: {field}: " in err) == (2, True), err


def test_an_unreadable_folder_is_named():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "private").mkdir(mode=0)
        (config := folder / "config.yaml").write_text(
            f"mqtt: {{tls: {{ca_file: private/ca.pem}}}}\n{SIGNS}"
        )
        config.chmod(0o644)
        with ordinary_user(), pytest.raises(ConfigError, match=r"ca_file: .*Permission denied"):
            load_config(config)
