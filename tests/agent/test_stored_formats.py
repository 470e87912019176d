"""What a release has stored must open whole in every later one."""

import json
import time

from tests.support.generation import both_generations
from tests.support.site import QUICK, ROOT, board_for, until

pytestmark = both_generations


async def test_a_state_file_of_version_1(site):
    stored = json.loads((ROOT / "tests/data/state-1.json").read_text())
    stored["signs"]["gate"]["unix_time"] = time.time() - 3600
    (site.folder / "main.json").write_text(json.dumps(stored))
    await site.start_broker()
    client, line = await site.connect(), await site.serve(board := board_for())
    client.publish("gate/set/text", "retained", retain=True).wait_for_publish()
    site.start_agent({"gate": {"url": line.url, "restore_relays": True, **QUICK}})
    await until(lambda: board.texts == {0: "FIRE"} and board.image == 3 and board.brightness == 40)
    await until(lambda: board.relays == {1: True, 2: True})  # an alert's relay waits for the disk
    await client.sees("agent/main/availability", "online")
    assert (await client.ask("gate/set", {"dismiss": "fire", "pages": ["one"]}))["status"] == "ok"
    assert {at: shown.text for at, shown in board.live.items()} == {0: "만차\ue002", 1: "42 free"}
    assert (board.screen_on, board.relays, board.pages) == (False, {1: False, 2: True}, {})
