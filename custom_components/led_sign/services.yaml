show:
  target:
    entity: {integration: led_sign}
  fields:
    text: &text
      example: Welcome
      selector:
        text: {multiline: true}
    rows: &rows
      example: '[["B1", {"value": "sensor.b1_free"}], ["B2", {"value": "sensor.b2_free"}]]'
      selector: {object: null}
    color: &color
      selector:
        select:
          translation_key: color
          mode: dropdown
          custom_value: true
          options: [black, red, green, yellow, blue, magenta, cyan, white]
    effect: &effect
      selector:
        select:
          translation_key: effect
          mode: dropdown
          custom_value: true
          options: [auto, static, scroll_left, scroll_right, scroll_up, scroll_down, wipe_left,
            wipe_right, wipe_up, wipe_down, fade_in, blink, bounce, random]
    expire_after: &expire_after
      selector:
        number: {min: 0, max: 31536000, step: 1, mode: box, unit_of_measurement: s}
    brightness:
      selector:
        number: {min: 0, max: 100, unit_of_measurement: '%'}
    screen:
      selector: {boolean: null}
    image:
      selector:
        number: {min: 0, max: 255, step: 1, mode: box}
    style:
      collapsed: true
      fields:
        align: &align
          selector:
            select:
              translation_key: align
              mode: dropdown
              options: [left, center, right]
        valign: &valign
          selector:
            select:
              translation_key: valign
              mode: dropdown
              options: [top, middle, bottom]
        font_size: &font_size
          selector:
            select:
              translation_key: font_size
              mode: dropdown
              custom_value: true
              options: [fit, '12', '14', '16', '20', '24', '28', '32', '48', '64']
        wrap: &wrap
          selector:
            select:
              translation_key: wrap
              mode: dropdown
              options: [word, character]
        background: &background
          selector:
            select:
              translation_key: color
              mode: dropdown
              custom_value: true
              options: [black, red, green, yellow, blue, magenta, cyan, white]
        speed: &speed
          selector:
            select:
              translation_key: speed
              mode: dropdown
              custom_value: true
              options: [slow, normal, fast]
        exit_effect: &exit_effect
          selector:
            select:
              translation_key: effect
              mode: dropdown
              custom_value: true
              options: [static, scroll_left, scroll_right, scroll_up, scroll_down, wipe_left,
                wipe_right, wipe_up, wipe_down, fade_in, blink, bounce, random]
        hold: &hold
          selector:
            number: {min: 0, max: 32400, step: 0.5, mode: box, unit_of_measurement: s}
        repeat:
          selector:
            number: {min: 1, max: 98, step: 1, mode: box}
        interrupt: &interrupt
          default: true
          selector: {boolean: null}
        section: &section
          selector:
            number: {min: 0, max: 3, step: 1, mode: box}
        area: &area
          selector:
            object:
              translation_key: area
              fields:
                x:
                  selector:
                    number: {min: 0, max: 1024, step: 1, mode: box, unit_of_measurement: px}
                y:
                  selector:
                    number: {min: 0, max: 1024, step: 1, mode: box, unit_of_measurement: px}
                width:
                  selector:
                    number: {min: 1, max: 1024, step: 1, mode: box, unit_of_measurement: px}
                height:
                  selector:
                    number: {min: 1, max: 1024, step: 1, mode: box, unit_of_measurement: px}
        background_image: &background_image
          selector:
            number: {min: 0, max: 255, step: 1, mode: box}
    ocs:
      collapsed: true
      fields:
        spacing: &spacing
          selector:
            number: {min: 0, max: 5, step: 1, mode: box}
        margin: &margin
          selector:
            number: {min: 1, max: 30, step: 1, mode: box}
        vertical: &vertical
          selector: {boolean: null}
        blink: &blink
          selector: {boolean: null}
set_values:
  target:
    entity: {integration: led_sign}
  fields:
    values:
      example: '{"b1": 42}'
      required: true
      selector: {object: null}
alert:
  target:
    entity: {integration: led_sign}
  fields:
    text: *text
    rows: *rows
    color: *color
    effect: *effect
    duration:
      default: 10
      selector:
        number: {min: 0, max: 31536000, step: 1, mode: box, unit_of_measurement: s}
    id: &id
      example: doorbell
      selector: {text: null}
    priority:
      default: 0
      selector:
        number: {min: -1000, max: 1000, step: 1, mode: box}
    wake:
      selector: {boolean: null}
    relay:
      selector:
        number: {min: 1, max: 4, step: 1, mode: box}
    expire_after: *expire_after
    style:
      collapsed: true
      fields:
        align: *align
        valign: *valign
        font_size: *font_size
        wrap: *wrap
        background: *background
        speed: *speed
        exit_effect: *exit_effect
        hold: *hold
        interrupt: *interrupt
        area: *area
        background_image: *background_image
    ocs:
      collapsed: true
      fields:
        spacing: *spacing
        margin: *margin
        vertical: *vertical
        blink: *blink
dismiss:
  target:
    entity: {integration: led_sign}
  fields:
    id: *id
set_slide:
  target:
    entity: {integration: led_sign}
  fields:
    id:
      example: temperature
      required: true
      selector: {text: null}
    text: *text
    rows: *rows
    color: *color
    effect: *effect
    during:
      example: '{"days": "workdays", "time": "11:30-13:00", "until": "2027-01-31"}'
      selector: {object: null}
    duration:
      default: 5
      selector:
        number: {min: 1, max: 3600, step: 1, mode: box, unit_of_measurement: s}
    expire_after: *expire_after
    style:
      collapsed: true
      fields:
        align: *align
        valign: *valign
        font_size: *font_size
        wrap: *wrap
        background: *background
        speed: *speed
        exit_effect: *exit_effect
        hold: *hold
        interrupt: *interrupt
        section: *section
        area: *area
        background_image: *background_image
    ocs:
      collapsed: true
      fields:
        spacing: *spacing
        margin: *margin
        vertical: *vertical
        blink: *blink
remove_slide:
  target:
    entity: {integration: led_sign}
  fields:
    id:
      example: temperature
      selector: {text: null}
set_slides:
  target:
    entity: {integration: led_sign}
  fields:
    slides:
      example: '[{"text": "Lunch", "during": {"days": "workdays", "time": "11:30-13:00"}}]'
      selector: {object: null}
    table:
      example: "text,from,until\nLift service,2027-01-04,2027-01-08"
      selector:
        text: {multiline: true}

store_pages:
  target:
    entity: {integration: led_sign}
  fields:
    pages:
      example: '["Welcome", "Drive slowly"]'
      selector:
        object:
          translation_key: page
          multiple: true
          label_field: text
          fields:
            text:
              required: true
              selector:
                text: {multiline: true}
            color:
              selector:
                select:
                  translation_key: color
                  mode: dropdown
                  options: [black, red, green, yellow, blue, magenta, cyan, white]
            effect:
              selector:
                select:
                  translation_key: effect
                  mode: dropdown
                  custom_value: true
                  options: [auto, static, scroll_left, scroll_right, scroll_up, scroll_down,
                    wipe_left, wipe_right, wipe_up, wipe_down, fade_in, blink, bounce, random]
            align:
              selector:
                select:
                  translation_key: align
                  mode: dropdown
                  options: [left, center, right]
            hold:
              selector:
                number: {min: 0, max: 32400, step: 0.5, mode: box, unit_of_measurement: s}
    force:
      selector: {boolean: null}
pulse:
  target:
    entity: {integration: led_sign}
  fields:
    relay:
      default: 1
      required: true
      selector:
        number: {min: 1, max: 4, step: 1, mode: box}
    duration:
      default: 1
      selector:
        number: {min: 0.1, max: 6143.9, step: 0.1, mode: box, unit_of_measurement: s}

claim:
  target:
    entity: {integration: led_sign}
  fields:
    automation:
      required: true
      selector:
        entity:
          filter: {domain: automation}
    alert:
      selector: {text: }
    slide:
      selector: {text: }
