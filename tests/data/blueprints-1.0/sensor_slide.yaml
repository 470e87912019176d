blueprint:
  name: "LED sign: a sensor as a slide"
  description: >-
    Shows a sensor's value in turn with the sign's other slides, in a color that follows the value.
    The slide goes when the sensor is unavailable or has stopped reporting.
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
          filter: {domain: [sensor, number, input_number, counter]}
    label:
      name: Label
      description: Stands before the value.
      default: ""
      selector: {text: }
    low:
      name: Low threshold
      default: 10
      selector: &threshold
        number: {mode: box, step: any}
    high:
      name: High threshold
      default: 30
      selector: *threshold
    low_color:
      name: Color below the low threshold
      default: cyan
      selector: &color
        select:
          mode: dropdown
          options: [red, green, yellow, blue, magenta, cyan, white]
    middle_color:
      name: Color in between
      default: green
      selector: *color
    high_color:
      name: Color above the high threshold
      default: red
      selector: *color
    duration:
      name: Time on screen
      default: 5
      selector:
        number: {min: 1, max: 60, unit_of_measurement: s}
    expiry:
      name: Expiry
      description: How long the sensor may stay silent. 0 is for ever.
      default: 60
      selector:
        number: {min: 0, max: 1440, mode: box, unit_of_measurement: min}

mode: restart
variables:
  sensor: !input sensor
  label: !input label
  low: !input low
  high: !input high
  low_color: !input low_color
  middle_color: !input middle_color
  high_color: !input high_color
  expiry: !input expiry
  silent_for: >-
    {{ (now() - states[sensor].last_reported).total_seconds() if has_value(sensor) else 0 }}

triggers:
  - trigger: state
    entity_id: !input sensor
  - trigger: homeassistant
    event: start
  # A sensor that reports the same value again fires no trigger.
  - trigger: time_pattern
    seconds: /30

actions:
  - if: "{{ has_value(sensor) and (not expiry or silent_for < expiry * 60 - 1) }}"
    then:
      - action: led_sign.set_slide
        target: !input signs
        data:
          id: !input sensor
          # The standard font has no degree sign.
          text: >-
            {{ (label ~ ' ' ~ states(sensor, rounded=true, with_unit=true)) | replace('°', '') }}
          color: >-
            {% set value = states(sensor) | float(low) %}
            {{ low_color if value < low else high_color if value > high else middle_color }}
          duration: !input duration
          expire_after: "{{ expiry * 60 - silent_for if expiry else 0 }}"
    else:
      - action: led_sign.remove_slide
        target: !input signs
        data:
          id: !input sensor
