blueprint:
  name: "LED sign: an alert while a sensor is on"
  description: >-
    Covers the sign with a message and sounds a buzzer for as long as a binary sensor is on.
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
      selector:
        number: {min: 0, max: 4, mode: box}
    priority:
      name: Priority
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
  - trigger: homeassistant
    event: start

actions:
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
