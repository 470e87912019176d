mqtt:
  host: localhost
  # username: led-sign
  # password_file: password
  retained_actions: once # a retained pulse that a bridge replays does not fire again
state_file: state.json # under systemd: /var/lib/led-sign/state.json
signs:
  gate:
    url: simulator:// # or /dev/ttyUSB0, or tcp://address:5000
    name: Car park gate
    timezone: Asia/Seoul
    auto_sync_clock: true
    groups: [all]
