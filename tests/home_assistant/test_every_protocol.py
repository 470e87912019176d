"""One suite of behaviour, over all five protocols, in Home Assistant."""

from tests.support.generation import both_generations
from tests.support.protocols import CAN, every_protocol
from tests.support.site import until

from .conftest import call, state

pytestmark = both_generations

NEEDS = {
    "light.gate_brightness": "brightness",
    "switch.gate_relay_1": "relays",
    "button.gate_sync_clock": "clock",
}


@every_protocol
async def test_a_sign_has_the_entities_that_it_can_serve_and_they_work(hass, add_sign, protocol):
    board = await add_sign(protocol, gap=0.002)
    can = CAN[protocol]
    assert {feature for entity, feature in NEEDS.items() if state(hass, entity)} == can & {
        *NEEDS.values()
    }
    await call(hass, "set_value", "text.gate_text", value="A/S!]")
    await until(lambda: board.texts == {0: "A/S!]"})
    await call(hass, "turn_off", "switch.gate_screen")
    await until(lambda: board.texts == {})
    assert (state(hass, "switch.gate_screen"), state(hass, "text.gate_text")) == ("off", "A/S!]")
    await call(hass, "turn_on", "switch.gate_screen")
    await until(lambda: board.texts == {0: "A/S!]"})
    if "brightness" in can:
        await call(hass, "turn_on", "light.gate_brightness", brightness_pct=40)
        await call(hass, "turn_on", "switch.gate_relay_1")
        assert (board.brightness, board.relays[1]) == (40, True)

    await board.line.close()
    board.power_off()
    await until(lambda: state(hass, "text.gate_text") == "unavailable")
    board.power_on()
    await board.line.serve_tcp(int(board.line.url.rpartition(":")[2]))
    await until(lambda: board.texts == {0: "A/S!]"} and state(hass, "text.gate_text") == "A/S!]")
