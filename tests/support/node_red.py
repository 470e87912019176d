import json

from .site import HOST, ROOT, free_port, program, until


async def start_node_red(site, nodes):
    """Real Node-RED, with these nodes pointed at the site's broker."""
    folder, port = site.folder / "node-red", free_port()
    folder.mkdir()
    for node in nodes:
        if node["type"] == "mqtt-broker":
            node.update(broker=HOST, port=site.broker.port)
    (folder / "flows.json").write_text(json.dumps(nodes))
    settings = {
        "uiHost": HOST,
        "uiPort": port,
        "flowFile": "flows.json",
        "credentialSecret": False,
        "telemetry": {"enabled": False, "updateNotification": False},
    }
    (folder / "settings.js").write_text(f"module.exports = {json.dumps(settings)}")
    script = ROOT / ".venv-node/node_modules/node-red/red.js"
    process = site.run("node-red", program("node"), script, "--userDir", folder)
    process.url = f"http://{HOST}:{port}"
    await until(lambda: "Connected to broker" in process.log, timeout=60)
    return process
