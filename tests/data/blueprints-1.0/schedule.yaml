blueprint:
  name: "LED sign: dim and switch off by schedule"
  description: >-
    Bright by day, dim in the evening and off at night. A sign that is away catches up when it
    returns. A sign without brightness is only switched.
  domain: automation
  input:
    signs:
      name: Signs
      selector:
        target:
          entity: {integration: led_sign}
    day:
      name: Bright from
      default: "07:00:00"
      selector: {time: }
    evening:
      name: Dim from
      default: "19:00:00"
      selector: {time: }
    night:
      name: Off from
      default: "23:00:00"
      selector: {time: }
    day_brightness:
      name: Brightness by day
      default: 100
      selector: &percent
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    evening_brightness:
      name: Brightness in the evening
      default: 30
      selector: *percent

mode: queued
variables:
  day: !input day
  evening: !input evening
  night: !input night
  day_brightness: !input day_brightness
  evening_brightness: !input evening_brightness
  # The period that began last. Before the first of today, that is yesterday's last.
  level: >-
    {% set periods = [(day, day_brightness), (evening, evening_brightness), (night, 0)] | sort %}
    {% set begun = periods | selectattr(0, 'le', now().strftime('%H:%M:%S')) | list %}
    {{ (begun or periods)[-1][1] }}

triggers:
  - trigger: time
    at: [!input day, !input evening, !input night]
  - trigger: homeassistant
    event: start

actions:
  - action: led_sign.show
    target: !input signs
    data:
      screen: "{{ level > 0 }}"
  - condition: "{{ level > 0 }}"
  - action: led_sign.show
    continue_on_error: true
    target: !input signs
    data:
      brightness: "{{ level }}"
