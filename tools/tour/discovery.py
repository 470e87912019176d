"""A second sign, by way of Mosquitto, the agent and Home Assistant's MQTT integration."""

from playwright.async_api import expect

from tests.support.site import HOST, until

from .tour import HASS

ONLY_IN_THE_INTEGRATION = {("select", "Default color"), ("select", "Default effect")}


async def discover_by_mqtt(tour):
    client, board = await tour.site.gate(name="Gate")
    await add_mqtt(tour)
    await tour.sees("binary_sensor.gate_alert", "off")
    await tour.visit_device("mqtt", "Gate")

    ours, discovered = await entities(tour, "led_sign"), await entities(tour, "mqtt", "Gate")
    assert ours.keys() - discovered.keys() == ONLY_IN_THE_INTEGRATION, ours.keys()
    assert discovered.keys() <= ours.keys(), discovered.keys()
    for entity in discovered.values():
        if not entity["disabled_by"]:
            is_available = f"id => ({HASS}.states[id]?.state ?? 'unavailable') !== 'unavailable'"
            await tour.page.wait_for_function(is_available, arg=entity["entity_id"])

    box = tour.page.locator("hui-text-entity-row input")
    await box.fill("만차 FULL")
    await box.press("Enter")
    await until(lambda: board.texts == {0: "만차 FULL"})
    await tour.sees("sensor.gate_showing", "만차 FULL")
    client.publish("gate/set", {"alert": {"text": "Door", "duration": 0}})
    await tour.sees("binary_sensor.gate_alert", "on")
    await tour.whole_page_shot("discovered")
    row = tour.page.locator("hui-button-entity-row").filter(has_text="Dismiss alerts")
    await row.get_by_role("button", name="Press").click()
    await tour.sees("binary_sensor.gate_alert", "off")
    await until(lambda: board.texts == {0: "만차 FULL"})


async def add_mqtt(tour):
    form = tour.page.locator("step-flow-form")
    await tour.visit("/config/integrations/dashboard/add?domain=mqtt")
    await tour.press("OK")
    await form.locator("input[name=broker]").fill(HOST)
    await form.locator("input[type=number]").first.fill(str(tour.site.broker.port))
    await tour.press("Submit")
    await expect(tour.page.locator("step-flow-create-entry")).to_be_visible()


async def entities(tour, domain, name="Lobby"):
    """A device's entities, disabled ones too, by their kind and name."""
    device = await tour.device(domain, name)
    return {
        (entity["entity_id"].partition(".")[0], entity["original_name"]): entity
        for entity in await tour.ask(type="config/entity_registry/list")
        if entity["device_id"] == device["id"]
    }
