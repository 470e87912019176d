# A dust board with Korea's four grades, from a server that answers as AirKorea's does.
state_file: dust.json

x-air: &air
  url: https://air.example/now?stationName=종로구&returnType=json
  every: 10 min
values:
  pm10: {<<: *air, key: response.body.items.0.pm10Value}
  pm25: {<<: *air, key: response.body.items.0.pm25Value}

# A station that is being serviced sends "-". With decimals, that shows as missing.
x-number: &number {decimals: 0, stale_after: 2 h, color: white}

signs:
  dust:
    url: simulator://
    width: 192
    show:
      rows:
        - - 미세먼지
          - {<<: *number, value: pm10}
          - <<: *number
            value: pm10
            when:
              - {at_most: 30, text: 좋음, color: blue}
              - {at_most: 80, text: 보통, color: green}
              - {at_most: 150, text: 나쁨, color: yellow}
              - {above: 150, text: 매우나쁨, color: red}
        - - 초미세
          - {<<: *number, value: pm25}
          - <<: *number
            value: pm25
            when:
              - {at_most: 15, text: 좋음, color: blue}
              - {at_most: 35, text: 보통, color: green}
              - {at_most: 75, text: 나쁨, color: yellow}
              - {above: 75, text: 매우나쁨, color: red}
