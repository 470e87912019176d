blueprint:
  name: "LED sign: an alert on an event, such as a doorbell"
  description: >-
    Covers the sign with a message when a doorbell rings, a button is pressed or a binary sensor
    turns on. Then the sign goes back to what it showed.
  domain: automation
  input:
    signs:
      name: Signs
      selector:
        target:
          entity: {integration: led_sign}
    source:
      name: Doorbell, button or sensor
      selector:
        entity:
          filter: {domain: [event, button, input_button, binary_sensor, input_boolean]}
    text:
      name: Text
      default: Doorbell
      selector: {text: }
    color:
      name: Color
      default: green
      selector:
        select:
          mode: dropdown
          options: [red, green, yellow, blue, magenta, cyan, white]
    duration:
      name: Time on screen
      description: With 0, it shows for 10 seconds, or for as long as the text needs to go by.
      default: 0
      selector:
        number: {min: 0, max: 600, mode: box, unit_of_measurement: s}
    wake:
      name: Wake the screen
      description: Lights a screen that is off, for as long as the alert shows.
      default: true
      selector: {boolean: }
    event_type:
      name: Event type
      description: For an event entity with several, such as "ring". Empty means any.
      default: ""
      selector: {text: }

mode: queued
variables:
  source: !input source
  text: !input text
  color: !input color
  duration: !input duration
  wake: !input wake
  event_type: !input event_type

triggers:
  - trigger: state
    entity_id: !input source
    not_to: [unavailable, unknown, "off"]

conditions:
  # The state of an event or a button is the time when it last happened.
  - alias: It has just happened, and the entity has not merely come back
    condition: template
    value_template: >-
      {% set before, state = trigger.from_state, trigger.to_state %}
      {% if state is none %} false
      {% elif state.state == 'on' %} {{ before is not none and before.state == 'off' }}
      {% else %}
        {{ as_timestamp(now()) - as_timestamp(state.state, 0) < 10
           and event_type in ['', state.attributes.get('event_type', event_type)] }}
      {% endif %}

actions:
  - action: led_sign.alert
    target: !input signs
    data: >-
      {{ dict(id=source, text=text, color=color, wake=wake, align='center', valign='middle',
              **({'duration': duration} if duration else {})) }}
