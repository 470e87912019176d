"""The demo's web page. It is an ordinary MQTT client, with a hand on the sign's power."""

import asyncio
import json
from contextlib import suppress
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler
from paho.mqtt.client import MQTTMessage

from led_sign.protocols import SimulatedBoard, spelled
from led_sign.transport import Frame

from ..broker import Broker
from ..config import Mqtt

HOST = "127.0.0.1"
_ROOT = "led_sign/demo"
_BACKLOG = 200


@web.middleware
async def _only_our_page(request: web.Request, handler: Handler) -> web.StreamResponse:
    origin = request.headers.get("Origin", f"http://{request.host}")
    if request.url.host not in (HOST, "localhost") or origin != f"http://{request.host}":
        raise web.HTTPForbidden
    return await handler(request)


class Page:
    def __init__(self, mqtt: Mqtt, sign: SimulatedBoard) -> None:
        self._sign = sign
        self._html = (Path(__file__).parent / "page.html").read_text(encoding="utf-8")
        self._latest: dict[str, str] = {}
        self._viewers: set[asyncio.Queue[tuple[str, str]]] = set()
        self._ready = asyncio.Event()
        self._broker = Broker(mqtt, "demo-page", self._connected, self._message)
        app = web.Application(middlewares=[_only_our_page])
        app.router.add_get("/", self._index)
        app.router.add_get("/events", self._events)
        app.router.add_post("/publish", self._publish)
        app.router.add_post("/power", self._power)
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)

    async def start(self, port: int) -> str:
        await self._runner.setup()
        await web.TCPSite(self._runner, HOST, port).start()
        self._broker.start()
        await asyncio.wait_for(self._ready.wait(), 10)
        return f"http://{HOST}:{self._runner.addresses[0][1]}"

    async def stop(self) -> None:
        await self._runner.cleanup()
        await self._broker.stop()

    def _connected(self) -> None:
        names = ("preview", "state", "availability", "result")
        self._broker.subscribe([f"{_ROOT}/{name}" for name in names])

    def _message(self, message: MQTTMessage) -> None:
        name, text = message.topic.rpartition("/")[2], message.payload.decode(errors="replace")
        if name != "result":
            self._latest[name] = text
        if name == "availability":
            self._ready.set()
        self._tell(name, text)

    def show_frame(self, frame: Frame) -> None:
        self._tell("frame", f"{'→' if frame.direction == 'tx' else '←'} {spelled(frame.data)}")

    def _tell(self, name: str, text: str) -> None:
        for viewer in self._viewers:
            with suppress(asyncio.QueueFull):
                viewer.put_nowait((name, text))

    async def _index(self, request: web.Request) -> web.Response:
        return web.Response(text=self._html, content_type="text/html")

    async def _events(self, request: web.Request) -> web.StreamResponse:
        response = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
        await response.prepare(request)
        viewer: asyncio.Queue[tuple[str, str]] = asyncio.Queue(_BACKLOG)
        for event in self._latest.items():
            viewer.put_nowait(event)
        self._viewers.add(viewer)
        try:
            while True:
                await response.write(f"data: {json.dumps(await viewer.get())}\n\n".encode())
        except ConnectionError:
            return response
        finally:
            self._viewers.discard(viewer)

    async def _publish(self, request: web.Request) -> web.Response:
        self._broker.publish(f"{_ROOT}/set", await request.read(), retain=False)
        return web.Response(status=204)

    async def _power(self, request: web.Request) -> web.Response:
        wanted = await request.read()
        if wanted == b"on":
            self._sign.power_on()
        elif wanted == b"off":
            self._sign.power_off()
        else:
            raise web.HTTPBadRequest(text="power: expected on or off")
        return web.Response(status=204)
