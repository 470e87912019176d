"""What the demo adds to the console: an ordinary MQTT client, and a hand on the board's power.

These routes need no token, so they answer only to this machine, and only to our own page.
"""

import asyncio
import json
from contextlib import suppress
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from led_sign import InvalidInput, Sign
from led_sign.protocols import DrawingBoard, choices, spelled
from led_sign.transport import Frame

from ..config import Mqtt
from ..dispatch.roster import Listener
from ..mqtt.broker import Broker, Message
from ..web.access import needs
from ..web.files import console_files, file_routes, files_in
from ..web.uploads import body_of
from .board_view import watch

HOST = "127.0.0.1"
_ROOT = "led_sign/demo"
_BACKLOG = 200
_HERE = Path(__file__).parent


@web.middleware
async def _only_our_page(request: web.Request, handler: Handler) -> web.StreamResponse:
    origin = request.headers.get("Origin", f"http://{request.host}")
    if request.url.host not in (HOST, "localhost") or origin != f"http://{request.host}":
        raise web.HTTPForbidden
    return await handler(request)


class Page(Listener):
    hears_frames = True
    _sign: Sign

    def __init__(self, mqtt: Mqtt, board: DrawingBoard, token: str) -> None:
        self._board = board
        self._token = token
        self._latest = {"board": ""}
        self._viewers: set[asyncio.Queue[tuple[str, str]]] = set()
        self._watching: asyncio.Task[None] | None = None  # only while a page is open
        self._ready = asyncio.Event()
        self._broker = Broker(mqtt, "demo-page", self._connected, self._message)

    def add_to(self, app: web.Application) -> None:
        app.middlewares.append(_only_our_page)
        files = console_files() | files_in(_HERE)
        files["/"] = files.pop("/page.html")
        app.add_routes(file_routes(files))
        app.router.add_get("/token", self._tell_token)
        app.router.add_post("/draft", self._draft)
        app.router.add_get("/events", self._events)
        app.router.add_post("/publish", self._publish)
        app.router.add_post("/power", self._power)

    def added(self, sign: Sign) -> None:
        self._sign = sign
        self._latest["choices"] = json.dumps(choices(sign.driver))

    async def start(self) -> None:
        self._broker.start()
        await asyncio.wait_for(self._ready.wait(), 10)

    async def stop(self) -> None:
        await self._broker.stop()

    def _connected(self) -> None:
        names = ("preview", "state", "availability", "result")
        self._broker.subscribe([f"{_ROOT}/{name}" for name in names])

    def _message(self, message: Message) -> None:
        name, text = message.topic.rpartition("/")[2], message.payload.decode(errors="replace")
        if name != "result":
            self._latest[name] = text
        if name == "availability":
            self._ready.set()
        self._tell(name, text)

    def frame(self, sign: Sign, frame: Frame) -> None:
        self._tell("frame", f"{'→' if frame.direction == 'tx' else '←'} {spelled(frame.data)}")

    def _show_board(self, view: str) -> None:
        self._latest["board"] = view
        self._tell("board", view)

    def _tell(self, name: str, text: str) -> None:
        for viewer in self._viewers:
            with suppress(asyncio.QueueFull):
                viewer.put_nowait((name, text))

    @needs("nothing")
    async def _tell_token(self, request: web.Request) -> web.Response:
        return web.Response(text=self._token)

    @needs("nothing")
    async def _draft(self, request: web.Request) -> web.Response:
        try:
            svg, warnings = self._sign.draft(json.loads(body_of(request)))
        except InvalidInput as error:
            raise web.HTTPBadRequest(text=str(error)) from None
        except (ValueError, RecursionError):
            raise web.HTTPBadRequest(text="draft: expected a command in JSON") from None
        return web.json_response({"svg": svg, "warnings": warnings})

    @needs("nothing")
    async def _events(self, request: web.Request) -> web.StreamResponse:
        response = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
        await response.prepare(request)
        viewer: asyncio.Queue[tuple[str, str]] = asyncio.Queue(_BACKLOG)
        for event in self._latest.items():
            viewer.put_nowait(event)
        self._viewers.add(viewer)
        if not self._watching:
            self._watching = asyncio.create_task(watch(self._board, self._sign, self._show_board))
        try:
            while True:
                await response.write(f"data: {json.dumps(await viewer.get())}\n\n".encode())
        except ConnectionError:
            return response
        finally:
            self._viewers.discard(viewer)
            if self._watching and not self._viewers:
                self._watching.cancel()
                self._watching, self._latest["board"] = None, ""

    @needs("nothing")
    async def _publish(self, request: web.Request) -> web.Response:
        self._broker.publish(f"{_ROOT}/set", body_of(request), retain=False)
        return web.Response(status=204)

    @needs("nothing")
    async def _power(self, request: web.Request) -> web.Response:
        wanted = body_of(request)
        if wanted == b"on":
            self._board.power_on()
        elif wanted == b"off":
            self._board.power_off()
        else:
            raise web.HTTPBadRequest(text="power: expected on or off")
        return web.Response(status=204)
