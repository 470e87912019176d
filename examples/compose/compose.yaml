# The agent with a broker of its own. See docs/containers.md.
name: led-sign

services:
  agent:
    build:
      context: ../..
      dockerfile: Containerfile
    restart: unless-stopped
    depends_on: [broker]
    volumes:
      # The folder, since a mounted file keeps its old content when an editor replaces it.
      - ./config:/config:ro
      - state:/data
    devices:
      - ${SIGN_DEVICE:-/dev/ttyUSB0}:/dev/ttyUSB0
    group_add:
      - "${SIGN_GROUP:-20}" # the device's group on the host; 20 is Debian's dialout
    read_only: true
    cap_drop: [ALL]
    security_opt: [no-new-privileges]
    logging: &bounded
      driver: json-file
      options: {max-size: 10m}

  broker:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    ports:
      - 127.0.0.1:1883:1883 # this machine only, since the broker asks for no login
    volumes:
      - ./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - retained:/mosquitto/data
    logging: *bounded

volumes:
  state:
  retained:
