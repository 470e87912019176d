mqtt:
  host: localhost
  # username: led-sign
  # password_file: password
  retained_actions: once # a retained pulse that a bridge replays does not fire again
state_file: state.json # under systemd: /var/lib/led-sign/state.json
values: # from topics that your counters publish already
  b1: {topic: parking/b1, key: free}
  b2: {topic: parking/b2, key: free}
signs:
  gate:
    url: simulator:// # or /dev/ttyUSB0, or tcp://address:5000
    name: Car park gate
    timezone: Asia/Seoul
    auto_sync_clock: true
    groups: [all]
    fallback_after: 60 # if this agent dies, the counts go, and the page below shows
    fallback_text: {text: Welcome, align: center, valign: middle}
    show:
      font_size: fit
      rows:
        - - B1
          - &free
            value: b1
            color: green
            stale_after: 10 min
            when:
              - {below: 1, text: 만차, color: red}
              - {below: 10, color: yellow}
        - - B2
          - {<<: *free, value: b2}
