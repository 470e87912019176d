"""The agent refuses an ESPHome serial proxy, and no reading of its URL shows a secret."""

import pytest

from led_sign import Buses, InvalidInput, parse_settings
from led_sign.transport import line_of

SECRET = "Secret0Secret"
KEY = f"{SECRET}+/{'1' * 27}A="
DIRECT = f"esphome://127.0.0.1/?port_name=A&key={KEY}"
PICKED = "esphome-hass://esphome/01ABC?port_name=A"


def settings(url):
    return parse_settings("gate", {"url": url})


@pytest.mark.parametrize("url", [DIRECT, PICKED])
async def test_the_config_the_flags_and_the_core_refuse_it(cli, tmp_path, url):
    (config := tmp_path / "config.yaml").write_text(f"signs:\n  gate:\n    url: {url}\n")
    for arguments in (["check", "--config", config], ["probe", url], ["send", "--url", url, "Hi"]):
        code, out, err = await cli(*arguments)
        assert (code, SECRET in out + err) == (2, False)
        assert "url: only the Home Assistant integration" in err
    with pytest.raises(InvalidInput, match="only the Home Assistant integration"):
        Buses().link_for(settings(url))


@pytest.mark.parametrize(
    "url", [DIRECT, DIRECT.replace("key", "noise_psk"), DIRECT.replace("+", "%2B")]
)
def test_the_key_is_kept_apart(url):
    read = settings(url)
    assert (read.url.key, SECRET in f"{read!r} {read.url}") == (KEY, False)


@pytest.mark.parametrize(
    "url",
    [
        DIRECT.replace("&", "?"),
        DIRECT.replace("&", ";"),
        DIRECT.replace("&", "#"),
        DIRECT.replace("?", "&"),
        DIRECT.replace("key=", ""),
        DIRECT.replace("key", "password"),
        DIRECT.replace("port_name=A&", ""),
        DIRECT.replace(".1/", ".1:70000/"),
        DIRECT[:-2],
        f"{DIRECT}&key={KEY}",
        f"{PICKED}&key={KEY}",
        f"esphome://{SECRET}@127.0.0.1/?port_name=A",
        f"esphome://127.0.0.1/{SECRET}?port_name=A",
    ],
)
def test_a_secret_in_the_wrong_place_is_refused_unquoted(url):
    with pytest.raises(InvalidInput, match=r"^url: ") as error:
        settings(url)
    assert SECRET not in str(error.value)


def test_each_port_of_a_device_is_one_line():
    by_adapter = "esphome-hass://esphome/01ABC?port_udev_id=usb-"
    urls = [PICKED, f"{PICKED}B", f"{by_adapter}1", f"{by_adapter}2", DIRECT]
    assert len({line_of(settings(url)) for url in urls}) == len(urls)
    assert line_of(settings("esphome://localhost:6053?port_name=%41")) == line_of(settings(DIRECT))
