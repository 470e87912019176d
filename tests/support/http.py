"""A real agent with `http`, and a client for it."""

import json
import sys

import aiohttp
import yaml

from .site import HOST, PATIENT, board_for, free_port, listening, until

TOKEN = "correct-horse-battery"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


class Web:
    def __init__(self, site, log_level="debug"):
        self.site, self.port, self.log_level = site, free_port(), log_level
        self.url = f"http://{HOST}:{self.port}"
        self.boards, self.top = {}, {}  # the latter has further keys of the config

    async def start(self, signs=None, **http):
        """`signs` has each one's keys. Those without a url get a served board."""
        site, self.signs = self.site, {}
        for name, keys in (signs or {"gate": {}}).items():
            if "url" not in keys:
                self.boards[name] = board_for(timezone="UTC")
                keys = {"url": (await site.serve(self.boards[name])).url, **PATIENT, **keys}
            self.signs[name] = keys
        if not hasattr(site, "broker"):
            await site.start_broker()
        flags = ["--config", self.configure(**http), "--log-level", self.log_level]
        site.agent = site.run("main", sys.executable, "-m", "mqtt_agent", "agent", *flags)
        self.session = await site.enter_async_context(aiohttp.ClientSession())
        await self.up()
        await until(lambda: all(board.frames for board in self.boards.values()))
        return self

    def configure(self, **http):
        path = self.site.configure(self.signs)
        keys = {"http": {"port": self.port, "token": TOKEN, **http}}
        path.write_text(
            yaml.safe_dump(yaml.safe_load(path.read_text()) | keys | self.top, sort_keys=False)
        )
        return path

    async def up(self):
        await until(lambda: listening(self.port))

    async def ask(self, path, body=None, headers=BEARER, **options):
        """The status, and the body as JSON if it is that."""
        data = json.dumps(body) if isinstance(body, dict) else body
        method = "GET" if body is None else "POST"
        async with self.session.request(
            method, self.url + path, data=data, headers=headers, **options
        ) as answer:
            is_json = answer.content_type == "application/json"
            return answer.status, await (answer.json() if is_json else answer.text())

    async def gets(self, path, status):
        while (await self.ask(path))[0] != status:
            pass


def token_of(name):
    return f"the-token-of-{name.encode().hex()}"


def as_user(name):
    return {"Authorization": f"Bearer {token_of(name)}"}


def users(**keys):
    return {name: {"token": token_of(name), **own} for name, own in keys.items()}
