blueprint:
  name: "LED sign: an alert while a sensor is on"
  description: >-
    Covers the sign with a message for as long as a binary sensor is on, and can sound a buzzer.
    If the sensor becomes unavailable, the alert stays until it reports off.
  domain: automation
  input:
    signs:
      name: Signs
      selector:
        target:
          entity: {integration: led_sign}
    sensor:
      name: Sensor
      selector:
        entity:
          filter: {domain: [binary_sensor, input_boolean]}
    text:
      name: Text
      default: FIRE
      selector: {text: }
    color:
      name: Color
      default: red
      selector:
        select:
          mode: dropdown
          options: [red, green, yellow, blue, magenta, cyan, white]
    relay:
      name: Buzzer relay
      description: The output that the buzzer is wired to, or 0 for none. Never a gate's.
      default: 0
      selector:
        number: {min: 0, max: 4, mode: box}
    priority:
      name: Priority
      description: Of several alerts, the highest shows.
      default: 100
      selector:
        number: {min: 0, max: 1000, mode: box}

mode: queued
variables:
  sensor: !input sensor
  relay: !input relay
  text: !input text
  color: !input color
  priority: !input priority

triggers:
  - trigger: state
    entity_id: !input sensor
    to: ["on", "off"]
  # To catch up: at a start, when a sign is loaded, and when this is saved or turned on.
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: led_sign_loaded
  - trigger: event
    event_type: automation_reloaded
    id: reloaded
  - trigger: template
    value_template: "{{ this and is_state(this.entity_id, 'on') }}"

conditions:
  - alias: Not for a reload that left this automation as it was
    condition: template
    value_template: >-
      {{ trigger.id != 'reloaded'
         or as_timestamp(this.attributes.last_triggered, 0) < as_timestamp(this.last_changed) }}

actions:
  - alias: End the alert of a former sensor, or on a former sign
    action: led_sign.claim
    target: !input signs
    data:
      automation: "{{ this.entity_id }}"
      alert: !input sensor
  - choose:
      - conditions: "{{ is_state(sensor, 'on') }}"
        sequence:
          - action: led_sign.alert
            target: !input signs
            data: >-
              {{ dict(id=sensor, text=text, color=color, priority=priority, duration=0, wake=true,
                      align='center', **({'relay': relay} if relay else {})) }}
      - conditions: "{{ is_state(sensor, 'off') }}"
        sequence:
          - action: led_sign.dismiss
            target: !input signs
            data:
              id: !input sensor
