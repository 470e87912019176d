"""Prints what the integrations of the tour require. Runs in the tour's environment."""

import json
from pathlib import Path

from homeassistant import bootstrap, components

OURS = Path(__file__).parents[2] / "custom_components/led_sign/manifest.json"
waiting = [
    Path(components.__file__).parent / name / "manifest.json"
    for name in (*bootstrap.DEFAULT_INTEGRATIONS, "mqtt", "logbook")
]
waiting, seen = [*waiting, OURS], set()
while waiting:
    if (path := waiting.pop()) not in seen and path.exists():
        seen.add(path)
        manifest = json.loads(path.read_text())
        print(*manifest.get("requirements", []), sep="\n")
        needs = manifest.get("dependencies", []) + manifest.get("after_dependencies", [])
        waiting += [Path(components.__file__).parent / name / "manifest.json" for name in needs]
