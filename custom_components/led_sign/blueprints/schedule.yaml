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
  - action: led_sign.show
    target: !input signs
    data:
      screen: "{{ level > 0 }}"
    response_variable: switched
  - variables:
      signs: !input signs
      reached: >-
        {{ switched.results | rejectattr('status', 'eq', 'offline') | map(attribute='entry_id')
           | list }}
      # Those that have a Brightness entity, even a disabled one, which only a title finds.
      dimmable: >-
        {{ reached | map('config_entry_attr', 'title') | map('integration_entities') | flatten
           | select('match', 'light[.]') | map('config_entry_id') | select('in', reached) | list }}
  - condition: "{{ level > 0 and dimmable | count > 0 }}"
  - alias: Dim the same signs, but for those that cannot
    action: led_sign.show
    data: >-
      {% set exclude = signs.get('exclude', {}) %}
      {% set skip = namespace(entities=[exclude.get('entity_id', [])] | flatten) %}
      {% for entity in integration_entities('led_sign') if config_entry_id(entity) not in dimmable %}
        {% set skip.entities = skip.entities + [entity] %}
      {% endfor %}
      {{ dict(signs, brightness=level, exclude=dict(exclude, entity_id=skip.entities)) }}
