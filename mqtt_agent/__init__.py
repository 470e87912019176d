"""The MQTT agent and the `led-sign` command. Nothing here is a public Python interface."""
