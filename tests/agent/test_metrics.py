"""A real Prometheus scrapes a real agent, with the files in examples/prometheus."""

import asyncio
import json
import re
import subprocess

import yaml

from mqtt_agent.web.exposition import text_of
from mqtt_agent.web.metrics import OfASign, Snapshot, Tally
from tests.support.http import Web, as_user, token_of, users
from tests.support.site import HOST, QUICK, ROOT, free_port, listening, program, until

EXAMPLES = ROOT / "examples/prometheus"


def promtool(*arguments, **how):
    done = subprocess.run([program("promtool"), *arguments], capture_output=True, text=True, **how)
    assert done.returncode == 0, done.stdout + done.stderr


async def test_a_large_site_has_each_sign_once_and_each_header_once():
    signs = [OfASign(f"s{n}", True, n == 444, Tally({"ok": n})) for n in range(450)]
    ages = [(f"v{n}", "", n) for n in range(450)]
    text = (await text_of(Snapshot(signs, ages, {"state_saved": True}))).decode()
    promtool("check", "metrics", input=text)
    assert re.findall(r'led_sign_online{sign="(.*)"} 1', text) == [sign.name for sign in signs]
    assert re.findall(r'led_sign_disabled{sign="(.*)"} 1', text) == ["s444"]
    assert text.count('status="ok"') == text.count('{name="v') == 450
    assert text.count("# TYPE") == 6


async def test_the_rule_fires_for_a_sign_that_is_off_and_each_panel_has_data(site):
    web = Web(site, log_level="info")
    web.top = {"journal": True, "values": {"b1": {"topic": "b1"}, "never": {"topic": "never"}}}
    spare = {"url": "tcp://127.0.0.1:1", "disabled": True}
    await web.start(
        {"gate": QUICK, "roof": QUICK, "spare": spare}, users=users(monitor={"role": "view"})
    )
    (await site.connect()).paho.publish("b1", "7", retain=True)
    await web.ask("/api/signs/gate", "Hello")
    web.boards["roof"].power_off()
    await web.gets("/api/signs/roof/health", 503)
    assert (await web.ask("/api/signs/gate/health"))[0] == 200
    _, text = await web.ask("/metrics", None, as_user("monitor"))
    promtool("check", "metrics", input=text)
    assert 'led_sign_results_total{sign="gate",status="ok"} 1.0' in text

    # The examples, with our port and with less patience.
    config = (EXAMPLES / "prometheus.yml").read_text().replace("8080", str(web.port))
    (site.folder / "prometheus.yml").write_text(config)
    (site.folder / "rules.yml").write_text(rules := (EXAMPLES / "rules.yml").read_text())
    (site.folder / "token.txt").write_text(token_of("monitor"))
    promtool("check", "config", site.folder / "prometheus.yml")
    (site.folder / "prometheus.yml").write_text(config.replace("15s", "1s"))
    (site.folder / "rules.yml").write_text(rules.replace("for: 2m", "for: 2s"))
    flags = [
        f"--config.file={site.folder}/prometheus.yml",
        f"--storage.tsdb.path={site.folder}/data",
    ]
    site.run(
        "prometheus",
        program("prometheus"),
        *flags,
        f"--web.listen-address={HOST}:{(port := free_port())}",
    )
    await until(lambda: listening(port), timeout=60)

    async def found(query):
        async with asyncio.timeout(60):
            while True:
                url = f"http://{HOST}:{port}/api/v1/query"
                async with web.session.get(url, params={"query": query}) as answer:
                    assert answer.status in (200, 503), await answer.text()
                    if answer.ok and (result := (await answer.json())["data"]["result"]):
                        return result
                await asyncio.sleep(0.3)

    firing = await found('ALERTS{alertname="LedSignOffline", alertstate="firing"}')
    assert "roof" in (signs := [one["metric"]["sign"] for one in firing]) and "spare" not in signs
    for panel in json.loads((EXAMPLES / "grafana-dashboard.json").read_text())["panels"]:
        for target in panel["targets"]:
            assert await found(re.sub(r"\$__\w+", "1m", target["expr"].replace("$agent", ".*")))
    for rule in yaml.safe_load(rules)["groups"][0]["rules"]:
        assert all(name in text for name in re.findall(r"led_sign_\w+", rule["expr"]))
