"""An HTTP proxy on loopback that loses, stalls and cuts what it is told to."""

import asyncio
from contextlib import suppress

import aiohttp
from aiohttp import web

from .site import HOST, free_port

FAULTS = ("none", "lose request", "lose answer", "gateway error", "stall", "stall and cut")


class LossyProxy:
    """`choose` gives a request its fault, and the seconds of a stall."""

    def __init__(self, upstream, choose):
        self.upstream, self.choose, self.port = upstream, choose, free_port()
        self.url = f"http://{HOST}:{self.port}"
        self.late = set()  # requests that are still on their way, though their clients have gone

    async def start(self, site):
        self.session = await site.enter_async_context(aiohttp.ClientSession())
        runner = web.ServerRunner(web.Server(self._handle), shutdown_timeout=0.1)
        await runner.setup()
        site.push_async_callback(runner.cleanup)
        site.callback(lambda: [task.cancel() for task in self.late])
        await web.TCPSite(runner, HOST, self.port).start()
        return self

    async def _pass_on(self, request, body, delay):
        await asyncio.sleep(delay)
        url, headers = self.upstream + request.raw_path, request.headers
        with suppress(aiohttp.ClientError):
            async with self.session.request(request.method, url, data=body, headers=headers) as got:
                own = {"Content-Type": got.headers.get("Content-Type", "text/plain")}
                return web.Response(status=got.status, body=await got.read(), headers=own)
        return web.Response(status=502, text="Bad gateway")

    async def _handle(self, request):
        (fault, seconds), body = self.choose(request), await request.read()
        if fault != "lose request":
            delay = seconds if fault.startswith("stall") else 0
            self.late.add(task := asyncio.create_task(self._pass_on(request, body, delay)))
            task.add_done_callback(self.late.discard)
            if fault != "stall and cut":
                answer = await asyncio.shield(task)
                if fault != "lose answer":
                    return web.Response(status=504) if fault == "gateway error" else answer
        if request.transport:
            request.transport.abort()
        return web.Response()
