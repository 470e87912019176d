# Paste into a dashboard's raw configuration editor. Written for a sign named Lobby.
views:
  - title: Lobby sign
    type: sections
    max_columns: 2
    sections:
      - type: grid
        cards:
          - type: picture-entity
            entity: image.lobby_preview
            show_name: false
            show_state: false
            visibility:
              - {condition: state, entity: image.lobby_preview, state_not: unavailable}
          - type: markdown
            content: <ha-alert alert-type="warning">The sign is offline.</ha-alert>
            visibility:
              - {condition: state, entity: image.lobby_preview, state: unavailable}
          - type: entities
            entities:
              - {entity: text.lobby_text, name: Text}
              - {entity: select.lobby_default_color, name: Color}
      - type: grid
        cards:
          - type: tile
            entity: light.lobby_brightness
            name: Screen
            grid_options: {columns: 12}
            features:
              - type: light-brightness
          - type: tile
            entity: button.lobby_pulse_relay_1
            name: Pulse relay 1
            hide_state: true
          - type: tile
            entity: button.lobby_dismiss_alerts
            name: Dismiss alerts
            hide_state: true
  # The same, and more, with the integration's own card.
  - title: Card
    type: sections
    sections:
      - type: grid
        cards:
          - type: custom:led-sign-card
            entity: image.lobby_preview
            relays: [1]
