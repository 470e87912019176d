import json
import tomllib

import led_sign
from tests.support.site import ROOT


def test_the_public_names():
    assert led_sign.__all__ == [
        "Buses",
        "InvalidInput",
        "Result",
        "Sign",
        "Status",
        "parse_settings",
    ]


def test_the_wheel_and_the_integration_are_one_release():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    manifest = json.loads((ROOT / "custom_components/led_sign/manifest.json").read_text())
    assert manifest["version"] == project["version"]
    assert set(manifest["requirements"]) <= set(project["dependencies"])
