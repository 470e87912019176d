"""Requests as real clients make them, and days on which the host misbehaves."""

import asyncio
import gzip
import signal
import socket

import pytest

from tests.support.http import BEARER, TOKEN, Web
from tests.support.site import HOST, until

GATE = "/api/signs/gate"
FORM = "application/x-www-form-urlencoded"
PULSE = {"pulse_1": 1, "request_id": 7}


@pytest.fixture
def web(site):
    return Web(site)


async def test_each_kind_of_body_is_read_as_it_was_meant_or_refused(web):
    board = (await web.start(relays=True)).boards["gate"]

    async def post(body, kind, path=GATE, **headers):
        status, result = await web.ask(path, body, BEARER | {"Content-Type": kind, **headers})
        return status, " ".join([result["message"] or "", *result.get("warnings", ())])

    for body, kind, text in [
        (b"text=Lot+full&color=red", FORM, "Lot full"),
        (b"Welcome", FORM, "Welcome"),
        (b'{"text": "a=b"}', FORM, "a=b"),
        (b"B1=42", FORM, "B1=42"),
        ("101호".encode("cp949"), "text/plain; charset=euc-kr", "101호"),
        (b"caf\xe9 1", "text/plain; charset=iso-8859-1", "cafe 1"),
    ]:
        assert ((await post(body, kind))[0], board.texts) == (200, {0: text})
    assert ((await post(b"pulse_1=1&request_id=7", FORM))[0], len(board.pulses)) == (200, 1)
    for body, kind, status, words in [
        (b"--a\r\nContent-Type: x", "multipart/form-data; boundary=a", 400, "multipart"),
        (b"<a>b</a>", "application/xml", 400, "XML"),
        (b'[{"text": "a"}]', "application/json", 400, "a JSON list"),
        (b'// hi\n{"text": "a"}', "application/json", 400, "comment"),
        (b"<a>b</a>", "text/plain", 200, "looks like XML"),
        ("문구,종료\r\n단수,2027-01-04".encode(), FORM, 200, "looks like a table"),
    ]:
        got, said = await post(body, kind)
        assert (got, words in said) == (status, True)
    packed, full = {"Content-Encoding": "gzip"}, b'{"text": "Big"}'.ljust(65536)
    assert (await post(gzip.compress(b"Packed"), "text/plain", f"{GATE}/", **packed))[0] == 200
    assert board.texts == {0: "Packed"}
    assert [
        (await post(body, FORM, **packed))[0]
        for body in (gzip.compress(full), b"no", gzip.compress(full + b" "))
    ] == [200, 400, 413]
    assert [(await post(body, FORM))[0] for body in (full, full + b" ")] == [200, 413]


async def test_a_weak_etag_matches_and_a_late_line_end_begins_no_request(web):
    await web.start()
    async with web.session.get(f"{web.url}/app.js") as answer:
        weak = {"If-None-Match": f'"other", W/{answer.headers["ETag"]}'}
    assert (await web.ask("/app.js", headers=weak))[0] == 304
    reader, writer = await asyncio.open_connection(HOST, web.port)
    head = f"POST {GATE} HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: "
    for body, pause in (("Hi", 5.5), ('{"pulse_1": 1}', 0)):
        writer.write(f"{head}{len(body)}\r\n\r\n{body}".encode())
        assert b" 408 " not in await reader.readuntil(b"}")
        writer.write(b"\r\n")
        await asyncio.sleep(pause)
    writer.close()


async def test_the_signs_run_while_the_port_is_busy_and_it_is_taken_once_it_is_free(site, web):
    await web.start({"gate": {"show": "Hello"}})
    await site.agent.stop()
    web.boards["gate"].power_off()
    web.boards["gate"].power_on()
    with socket.create_server((HOST, web.port)):
        site.agent.start()
        await site.agent.times_logged("cannot listen")
        await until(lambda: web.boards["gate"].texts == {0: "Hello"})
    await web.up()
    assert (await web.ask(GATE))[0] == 200


async def test_a_retry_gets_the_first_result_after_a_kill_and_after_a_rename(site, web, cli):
    await web.start({"gate": {"groups": "all"}}, relays=True)
    assert (await web.ask("/api/groups/all", PULSE))[1][0]["status"] == "ok"
    await site.agent.stop(signal.SIGKILL)
    site.agent.start()
    await web.up()
    assert (await web.ask("/api/groups/all", PULSE))[1][0]["status"] == "ok"
    web.signs = {"entry": web.signs["gate"]}
    await cli("reload", "--config", web.configure(relays=True))
    await web.gets("/api/signs/entry/health", 200)
    [result] = (await web.ask("/api/groups/all", PULSE))[1]
    assert (result["sign"], result["status"], len(web.boards["gate"].pulses)) == ("entry", "ok", 1)


async def test_a_fresh_pulse_goes_out_though_the_agent_stalls_again_and_again(site, web):
    await web.start(relays=True)
    for _ in range(5):
        with site.agent.paused():
            await asyncio.sleep(1.2)
        await asyncio.sleep(0.3)
    assert (await web.ask(GATE, PULSE))[1]["status"] == "ok"


async def test_the_log_says_what_stays_up_when_a_sign_leaves(site, web, cli):
    await web.start({"a": {}, "b": {}, "c": {}})
    for name in "ab":
        await web.ask(
            f"/api/signs/{name}", {"slide": {"text": f"Slide of {name}"}, "dismiss": True}
        )
    del web.signs["a"]
    await cli("reload", "--config", web.configure())
    await site.agent.times_logged("may go on showing: Slide of a")
    await site.agent.stop(signal.SIGTERM)
    del web.signs["b"]
    web.configure()
    await site.agent.start().times_logged("may go on showing: Slide of b")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ('{"plate": "a"}', "choose from"),
        ('{"txet": "a"}', "did you mean 'text'"),
        ('{"text": "a", "expire_after": "400 days"}', "days, got '400 days'"),
    ],
)
async def test_an_error_suggests_only_near_misses_and_speaks_in_the_users_units(
    cli, command, words
):
    assert words in (await cli("send", "--dry-run", command))[2]
