"""`${NAME}` in the config, and what other programs have in its place."""

import os
import subprocess

import pytest

from mqtt_agent.config import load_config
from mqtt_agent.errors import ConfigError
from tests.support.site import program, until

SIGNS = "signs: {a: {url: COM3}}\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.delenv("hunter2", raising=False)

    def load(text, **variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        (path := tmp_path / "config.yaml").write_text(text)
        return load_config(path)

    return load


def login(password):
    return f"{SIGNS}mqtt:\n  username: a\n  password: {password}\n"


@pytest.mark.parametrize("typed", ["${PW}", "'${PW}'", '"${PW}"', "${PW}  # from the unit"])
@pytest.mark.parametrize("value", ["hunter2", "", "null", "#a, b: *c", " 비밀 ", "${HOME}"])
def test_a_password_is_what_the_variable_holds(load, caplog, typed, value):
    assert (load(login(typed), PW=value).mqtt.password, caplog.text) == (value, "")


def test_a_line_end_from_a_file_of_variables_is_dropped(load):
    assert load(login("${PW}"), PW="hunter2\r\n").mqtt.password == "hunter2"


def test_it_is_read_as_utf_8_under_an_ascii_locale(load, monkeypatch):
    monkeypatch.setattr(os, "environ", {"PW": "비밀".encode().decode("ascii", "surrogateescape")})
    assert load(login("${PW}")).mqtt.password == "비밀"


def test_any_value_may_be_one_also_through_an_alias(load):
    text = """
        mqtt: {port: "${N}"}
        signs:
          a: &usual {url: "${URL}", groups: [all, "${G}"], defaults: {hold: "${N}"}}
          b: {<<: *usual, address: "${N}"}
    """
    config = load(text, N="7", URL="COM4", G="north")
    b = config.signs["b"]
    assert (config.mqtt.port, b.address, b.defaults.hold) == (7, 7, 7)
    assert (b.url.text, b.groups) == ("COM4", ("all", "north"))


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("${hunter2}", "is not set"),
        ("x${hunter2}", "only as a whole value"),
        ("${hunter2:-x}", "only as a whole value"),
        ("'!secret hunter2'", "password_file"),
    ],
)
def test_what_only_looks_like_one_is_taken_as_typed_with_a_warning(load, caplog, typed, words):
    assert load(login(typed)).mqtt.password == typed.strip("'")
    assert "line 4: mqtt.password: " in caplog.text
    assert (words in caplog.text, "hunter2" in caplog.text) == (True, False)


@pytest.mark.parametrize("tag", ["!secret", "!env_var", "!ENV", "!include"])
def test_another_programs_tag_is_told_the_ways_that_work(load, tag):
    with pytest.raises(ConfigError, match=r"line 4: mqtt.password: .*\$\{NAME\}.*_file") as caught:
        load(login(f"{tag} hunter2"))
    assert "hunter2" not in str(caught.value)


def test_between_braces_it_needs_quotes(load):
    with pytest.raises(ConfigError, match=r"put \$\{NAME\} in quotes"):
        load("signs: {a: {url: ${URL}}}")


@pytest.mark.parametrize(
    "value",
    ["Hunter2!", "Hunter2 '\\" * 30, "~Hunter2/x", "~/Hunter2!", "./Hunter2!//x", "Hunter2\udcff"],
)
@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{SIGNS}mqtt: {{{keys}}}"
            for keys in (
                "port: @",
                "version: @",
                "tls: @",
                "base_topic: @",
                "tls: {ca_file: @}",
                "username: a, password_file: @",
            )
        ),
        *(
            f"signs: {{a: {{url: COM3, {keys}}}}}"
            for keys in ("groups: @", "groups: [a, @]", "sensors: @", "defaults: {color: @}")
        ),
        "signs: {a: &x {url: COM3}, b: {<<: *x, timeout: @}}",
    ],
)
def test_an_error_names_the_variable_and_never_what_it_holds(load, caplog, text, value):
    with pytest.raises(ConfigError, match=r"line \d: .*\$\{PW\}") as caught:
        load(text.replace("@", "'${PW}'"), PW=value)
    assert "hunter2" not in f"{caught.value} {caplog.text}".lower()


async def test_the_broker_takes_the_password_and_the_log_lacks_it(site, monkeypatch):
    passwords = site.folder / "passwords"
    subprocess.run([program("mosquitto_passwd"), "-c", "-b", passwords, "a", "hunter2"], check=True)
    await site.start_broker(f"password_file {passwords}")
    monkeypatch.setenv("PW", "hunter2")
    signs = {"gate": {"url": "simulator://"}}
    agent = site.start_agent(signs, log_level="frames", username="a", password="${PW}")
    await until(lambda: "Connected" in agent.log)
    assert "hunter2" not in agent.log
