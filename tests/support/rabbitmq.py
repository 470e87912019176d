"""RabbitMQ with its MQTT plugin, from the folder that scripts/test-rabbitmq names."""

import os
from pathlib import Path

from .site import HOST, Broker, free_port, listening, until

INSTALLED = os.environ.get("RABBITMQ_FOLDER")
# A node that has its name from the start needs no epmd, and this one listens for no other node.
_ALONE = "-sname rabbit@localhost -dist_listen false -start_epmd false"


class RabbitMQ(Broker):
    mqtt5 = not os.environ.get("RABBITMQ_VERSION", "").startswith(("3.10.", "3.11.", "3.12."))
    needs = {} if mqtt5 else {"version": "3.1.1"}  # 3.10 hangs up on MQTT 5 without a word

    def __init__(self, folder, *_mosquitto_lines):
        self.port = free_port()
        home, installed = folder / "rabbitmq", Path(INSTALLED)
        home.mkdir()
        (home / "plugins").write_text("[rabbitmq_mqtt].\n")
        (home / "rabbitmq.conf").write_text(
            f"listeners.tcp = none\nmqtt.listeners.tcp.1 = {HOST}:{self.port}\n"
        )
        environment = {
            "PATH": f"{installed}/bin:{os.environ['PATH']}",
            "HOME": home,
            "LANG": "C.UTF-8",
            "RABBITMQ_NODENAME": "rabbit@localhost",
            "RABBITMQ_CONFIG_FILE": home / "rabbitmq.conf",
            "RABBITMQ_ENABLED_PLUGINS_FILE": home / "plugins",
            "RABBITMQ_MNESIA_BASE": home / "data",
            "RABBITMQ_LOG_BASE": home / "log",
            "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS": f"{_ALONE} +sbwt none",
            "RUNNING_UNDER_SYSTEMD": "true",  # its script becomes the server, so a kill ends it
        }
        server = installed / "lib/rabbitmq/sbin/rabbitmq-server"
        super().__init__(folder / "rabbitmq.log", server, cwd=home, env=environment)

    async def up(self):
        self.start()
        await until(lambda: listening(self.port) or not self.running, timeout=90)
        assert self.running, self.log
        return self
