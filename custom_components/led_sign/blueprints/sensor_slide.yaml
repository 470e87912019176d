blueprint:
  name: "LED sign: a sensor as a slide"
  description: >-
    Shows a sensor's value in turn with the sign's other slides, in a color that follows the value.
    The slide goes while the sensor is unavailable or has stopped reporting. It can also show a
    timer while that runs, the weather's temperature, or a calendar's next event.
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
          filter: {domain: [sensor, number, input_number, counter, timer, weather, calendar]}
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
      description: >-
        How long a sensor may stay silent. Choose 0, for ever, if it reports only changes.
        Only sensors expire. An MQTT sensor that repeats one number seems silent, unless it has
        force_update. Or give it expire_after, and choose 0 here.
      default: 60
      selector:
        number: {min: 0, max: 1440, mode: box, unit_of_measurement: min}

mode: restart
trigger_variables:
  sensor: !input sensor
  expiry: !input expiry
  # A number or a counter holds its value, and has nothing to report.
  patience: "{{ expiry * 60 if sensor.startswith('sensor.') else 0 }}"
variables:
  label: !input label
  low: !input low
  high: !input high
  low_color: !input low_color
  middle_color: !input middle_color
  high_color: !input high_color
  kind: >-
    {{ state_attr(sensor, 'device_class')
       if state_attr(sensor, 'device_class') in ['timestamp', 'duration']
       else sensor.partition('.')[0] }}
  has_news: >-
    {{ has_value(sensor) and states(sensor) != ''
       and not (kind == 'timer' and is_state(sensor, 'idle'))
       and not (kind == 'calendar' and not state_attr(sensor, 'message')) }}
  # By whole minutes, which is when Home Assistant looks at the two triggers below.
  silent: &silent >-
    {{ patience > 0 and has_value(sensor) and patience <
       (now().replace(second=0, microsecond=0) - states[sensor].last_reported).total_seconds() }}

# Each run is a line in the logbook, so nothing here fires while the value stands.
triggers:
  - trigger: state
    entity_id: !input sensor
    to: null
  - trigger: state
    entity_id: !input sensor
    attribute: unit_of_measurement
  - alias: A calendar has another next event
    trigger: state
    entity_id: !input sensor
    attribute: message
  - trigger: state
    entity_id: !input sensor
    attribute: all_day
  - alias: The sensor falls silent
    trigger: template
    value_template: *silent
  - alias: The sensor reports again, perhaps the same value
    trigger: template
    value_template: >-
      {{ patience == 0 or not has_value(sensor) or patience >=
         (now().replace(second=0, microsecond=0) - states[sensor].last_reported).total_seconds() }}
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
  - alias: End the slide of a former sensor, or on a former sign
    action: led_sign.claim
    target: !input signs
    data:
      automation: "{{ this.entity_id }}"
      slide: !input sensor
  - if: "{{ has_news and not silent }}"
    then:
      - action: led_sign.set_slide
        target: !input signs
        data:
          id: !input sensor
          # Times and the weather follow their entity by themselves, with no further run. A number
          # gets the decimals of its step, or more if it has more. The text is in a list, or Home
          # Assistant would make 1.5 of 1.50.
          text: >-
            {% macro decimals(number) -%}
              {{ ('%.6f' % number).rstrip('0').partition('.')[2] | length }}
            {%- endmacro %}
            {% set lead = [label ~ ' '] if label != '' else [] %}
            {% if kind in ['timer', 'timestamp', 'duration'] %}
              {{ lead + [{'value': sensor}] }}
            {% elif kind == 'weather' %}
              {{ lead + [{'value': sensor ~ '.temperature',
                          'when': [{'below': low, 'color': low_color},
                                   {'above': high, 'color': high_color}]}] }}
            {% elif kind == 'calendar' %}
              {% set time = [{'value': sensor ~ '.start_time'}, ' '] %}
              {{ lead + ([] if state_attr(sensor, 'all_day') else time)
                 + [{'value': sensor ~ '.message'}] }}
            {% else %}
              {% set value = states(sensor, rounded=true) %}
              {% if kind != 'sensor' and is_number(value) %}
                {% set step = state_attr(sensor, 'step') | float(1) %}
                {% set places = [decimals(step), decimals(value | float)] | max %}
                {% set value = ('{:z.' ~ places ~ 'f}').format(value | float) %}
              {% endif %}
              {% set unit = state_attr(sensor, 'unit_of_measurement') or '' %}
              {% set unit = {'°C': '℃', '°F': '℉', '°': '°', '%': '%'}.get(unit, ' ' ~ unit) %}
              {{ [(label ~ ' ' ~ value ~ unit) | trim] }}
            {% endif %}
          color: >-
            {% set value = states(sensor) | float(low) %}
            {{ low_color if value < low else high_color if value > high else middle_color }}
          duration: !input duration
    else:
      - action: led_sign.remove_slide
        target: !input signs
        data:
          id: !input sensor
