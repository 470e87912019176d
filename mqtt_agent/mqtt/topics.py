"""The agent's topics."""

import re
from dataclasses import dataclass

from ..dispatch.payload import KEYS

FEATURES = ("screen", "brightness", "relays", "clock")
# Home Assistant's birth topic has a setting of its own, which does not follow the discovery prefix.
USUAL_BIRTH = "homeassistant/status"


@dataclass(frozen=True)
class Topics:
    base: str
    discovery_prefix: str
    agent_id: str

    @property
    def agent(self) -> str:
        return f"{self.base}/agent/{self.agent_id}/availability"

    @property
    def birth(self) -> str:
        return f"{self.discovery_prefix}/status"

    def sign(self, sign_id: str) -> str:
        return f"{self.base}/{sign_id}"

    def group(self, name: str) -> str:
        return f"{self.base}/group/{name}"

    def commands(self, root: str, wildcards: bool) -> list[str]:
        """The filters for a sign's or a group's commands."""
        if wildcards:
            return [f"{root}/set/#"]
        return [f"{root}/set", *(f"{root}/set/{key}" for key in KEYS)]

    def discovery(self, sign_id: str) -> str:
        node = re.sub(r"[^A-Za-z0-9_-]", lambda char: f"-{ord(char[0]):x}-", self.base)
        return f"{self.discovery_prefix}/device/{node}_{sign_id}/config"

    def split(self, topic: str) -> tuple[str, str | None] | None:
        """For a command topic: the sign's or group's own topic, and the key after `set/`."""
        levels = topic.removeprefix(f"{self.base}/").split("/")
        at = 2 if levels[0] == "group" else 1
        if not topic.startswith(f"{self.base}/") or levels[at : at + 1] != ["set"]:
            return None
        return "/".join([self.base, *levels[:at]]), "/".join(levels[at + 1 :]) or None

    def lost_its_dots(self, topic: str) -> bool:
        """RabbitMQ takes a dot for a slash, and delivers it as one."""
        return "." in self.base and topic.startswith(f"{self.base.replace('.', '/')}/")

    def may_answer_on(self, topic: str) -> bool:
        """A response topic must not make the agent write where the asker may not."""
        if not topic or topic[0] == "$" or "+" in topic or "#" in topic:
            return False
        own = {"set", "state", "availability", "preview", "result"}
        if topic.startswith(f"{self.base}/"):
            return own.isdisjoint(topic.removeprefix(self.base).split("/"))
        return topic != USUAL_BIRTH and not topic.startswith(f"{self.discovery_prefix}/")
