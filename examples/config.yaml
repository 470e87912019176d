# A car park of three levels: an entry, and on each level a sign at the ramp and at each aisle.
mqtt:
  host: localhost
  # username: led-sign
  # password_file: password
  retained_actions: once # a retained pulse that a bridge replays does not fire again
state_file: state.json # under systemd: /var/lib/led-sign/state.json

values:
  # The parking server publishes two levels on one topic.
  b1: {topic: parking/levels, query: "levels[?name=='B1'].free | [0]"}
  b2: {topic: parking/levels, query: "levels[?name=='B2'].free | [0]"}
  # The third has only loops. Set it once, and whenever it has drifted: {"values": {"b3": 80}}
  b3: {count: {up: loops/b3/out, down: loops/b3/in}, range: [0, 80]}

x-free: &free
  color: green
  when:
    - {at_most: 0, text: 만차, color: red}
    - {at_most: 9, color: yellow}
x-told: &told {<<: *free, stale_after: 10 min} # a dead server leaves no old number up
x-left: &left
  font_size: 32
  rows: [[{value: free, stale_after: 10 min, missing: "", when: [{above: 0, text: ←, color: green}, {at_most: 0, text: X, color: red}]},
          {<<: *told, value: free, when: []}]]
x-right: &right
  font_size: 32
  rows: [[{<<: *told, value: free, when: []},
          {value: free, stale_after: 10 min, missing: "", when: [{above: 0, text: →, color: green}, {at_most: 0, text: X, color: red}]}]]

sign_defaults:
  url: simulator:// # each real sign needs its own, such as /dev/ttyUSB0 or tcp://address:5000
  timezone: Asia/Seoul
  groups: [all]
  fallback_after: 60 # if this agent dies, the counts go, and the page below shows
  fallback_text: {text: Welcome, align: center, valign: middle}

signs:
  gate:
    name: Entry
    show:
      align: center
      rows: [주차 가능, {<<: *free, sum: [b1, b2, b3], unit: 대}]
  levels:
    name: Levels
    height: 48
    show:
      rows: [[B1, {<<: *told, value: b1}], [B2, {<<: *told, value: b2}], [B3, {<<: *free, value: b3}]]
  ramp-b2: {name: Ramp to B2, show: {rows: [[B2, {<<: *told, value: b2}], [B3, {<<: *free, value: b3}]]}}
  ramp-b3: {name: Ramp to B3, show: {font_size: fit, rows: [[B3, {<<: *free, value: b3}]]}}
  b1-a: {name: B1 aisle A, show: *left, values: {free: {topic: aisles/b1-a}}}
  b1-b: {name: B1 aisle B, show: *right, values: {free: {topic: aisles/b1-b}}}
  b1-c: {name: B1 aisle C, show: *left, values: {free: {topic: aisles/b1-c}}}
  b2-a: {name: B2 aisle A, show: *left, values: {free: {topic: aisles/b2-a}}}
  b2-b: {name: B2 aisle B, show: *right, values: {free: {topic: aisles/b2-b}}}
  b2-c: {name: B2 aisle C, show: *left, values: {free: {topic: aisles/b2-c}}}
  b3-a: {name: B3 aisle A, show: *left, values: {free: {topic: aisles/b3-a}}}
  b3-b: {name: B3 aisle B, show: *right, values: {free: {topic: aisles/b3-b}}}
