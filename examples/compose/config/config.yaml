mqtt:
  host: broker
  retained_actions: once
state_file: /data/state.json
signs:
  gate:
    url: /dev/ttyUSB0
    name: Car park gate
    timezone: Asia/Seoul
