"""The MQTT door: commands in, and states, results and discovery out."""
