"""The HTTP door with wrong tokens, slow clients and other bad input, all on loopback."""

import asyncio
import ssl
import time

import pytest

from led_sign.transport import uptime
from mqtt_agent.config import load_config
from mqtt_agent.errors import ConfigError
from mqtt_agent.store import switchings
from mqtt_agent.web.connections import MOST
from tests.support.http import BEARER, TOKEN, Web
from tests.support.site import HOST, until

from .test_tls import openssl

GATE = "/api/signs/gate"
HEAD = f"POST {GATE} HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {TOKEN}\r\n"


@pytest.fixture
def web(site):
    return Web(site)


async def connect(web, text=""):
    reader, writer = await asyncio.open_connection(HOST, web.port)
    web.site.callback(writer.close)
    writer.write(text.encode())
    return reader


async def test_only_the_token_in_its_header_opens_a_route(site, web):
    await web.start()
    routes = [(GATE, "A"), (GATE, None), ("/api/signs", None), ("/api/groups/x", "A")]
    routes += [(f"/console/{name}", None) for name in ("wall", "history", "signs/gate")]
    for path, body in (*routes, (f"{GATE}?token={TOKEN}", "A"), ("/%61pi/signs", None)):
        assert (await web.ask(path, body, headers={"Cookie": f"token={TOKEN}"}))[0] == 401, path
    for value in (f"Basic {TOKEN}", f"Bearer {TOKEN[:-1]}", "Bearer 토큰"):
        assert (await web.ask(GATE, "A", headers={"Authorization": value}))[0] == 401
    assert (await web.ask(GATE, "A", headers=BEARER | {"Sec-Fetch-Site": "same-site"}))[0] == 403
    assert web.boards["gate"].texts == {}

    broken = await connect(web, f"GET / HTTP/1.1\r\nAuthorization Bearer {TOKEN}\r\n\r\n")
    answers = [await broken.read(), await web.ask(f"/api/signs/{TOKEN}")]
    assert (b" 400 " in answers[0], answers[1][0]) == (True, 404)
    await until(lambda: "wrong token" in site.agent.log)
    assert TOKEN not in f"{answers}{site.agent.log}"


async def test_wrong_tokens_are_slowed_and_lock_nobody_out(web):
    await web.start()
    wrong = HEAD.replace(TOKEN, "x") + "\r\n"
    began = time.monotonic()
    readers = [await connect(web, wrong) for _ in range(MOST + 20)]
    assert (await web.ask(GATE, "In"))[1]["status"] == "ok"
    assert b" 401 " in await readers[-1].readline()
    assert time.monotonic() - began >= 2


async def test_a_long_body_is_refused_before_it_has_come(web):
    await web.start()
    told = await connect(web, f"{HEAD}Content-Length: 65537\r\n\r\n")
    chunk = f"10001\r\n{'a' * 0x10001}\r\n"
    untold = await connect(web, f"{HEAD}Transfer-Encoding: chunked\r\n\r\n{chunk}")
    for reader in (told, untold):
        assert b" 413 " in await reader.readline()
    assert (await web.ask(GATE, '{"text": "Full"}'.ljust(65536)))[0] == 200


async def test_clients_that_stall_are_dropped_and_too_many_are_refused(web):
    await web.start()
    silent, in_its_head = await connect(web), await connect(web, HEAD)
    in_its_body = await connect(web, f"{HEAD}Content-Length: 5\r\n\r\nHal")
    assert (await web.ask(GATE, "Meanwhile"))[1]["status"] == "ok"
    answers = [(await reader.read())[9:12] for reader in (silent, in_its_head, in_its_body)]
    assert (answers, web.boards["gate"].texts) == ([b"", b"408", b"408"], {0: "Meanwhile"})
    first, *_ = [await connect(web) for _ in range(MOST + 1)]
    assert b" 503 " in await first.readline()


async def test_it_speaks_tls_and_warns_of_a_network_without_it(site, web, caplog):
    new = "req -new -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -x509 -subj /CN=sign"
    openssl(site.folder, f"{new} -addext subjectAltName=IP:{HOST} -keyout web.key -out web.crt")
    await web.start(tls={"cert_file": "web.crt", "key_file": "web.key"})
    assert await (await connect(web, f"{HEAD}\r\n")).read() == b""
    web.url = web.url.replace("http", "https")
    trust = ssl.create_default_context(cafile=site.folder / "web.crt")
    assert (await web.ask(GATE, "Safe", ssl=trust))[1]["status"] == "ok"
    assert "in the clear" not in site.agent.log


@pytest.mark.parametrize(
    ("host", "is_local"), [("127.0.0.2", True), ("'::1'", True), ("0.0.0.0", False), ("a", False)]
)
def test_which_hosts_get_the_warning(tmp_path, host, is_local):
    assert config(tmp_path, f"{{token: {TOKEN}, host: {host}}}").http.is_local is is_local


def config(folder, http):
    (path := folder / "config.yaml").write_text(
        f"http: {http}\nsigns: {{a: {{url: 'simulator://'}}}}"
    )
    return load_config(path)


@pytest.mark.parametrize(
    ("http", "words"),
    [
        ("{}", "http.token: is required"),
        ("{token: secret}", "http.token: must have 16"),
        ("{token: 'secret secret secret'}", "only ASCII"),
        ("{token: '${A_secret_THAT_IS_NOT_SET}'}", "is not set"),
        ("{token:secretsecretsecret}", "stray word"),
        ("secretsecretsecret", "expected keys"),
        ("{token: secretsecretsecret, token_file: a}", "cannot go together"),
        ("{users: {a: {role: view, token:secretsecretsecret}}}", "http.users.a: has a stray word"),
        ("{users: {a: secretsecretsecret}}", "http.users.a: expected keys"),
        ("{users: {a: {token: secretsecretsecret}}}", "http.users.a.role"),
        ("{users: {mqtt: {token: secretsecretsecret, role: view}}}", "reserved"),
        ("{users: {a: {token: secretsecretsecret, role: view, signs: b}}}", "'b' is no sign"),
        ("{users: {a: {token: secretsecretsecret, role: view, signs: }}}", "signs: is empty"),
        ("{token: &a secretsecretsecret, users: {a: {token: *a, role: view}}}", "also that of"),
        ("{token_file: nowhere}", "http.token_file"),
        ("{token: secretsecretsecret, tls: {cert_file: nowhere}}", "http.tls.cert_file"),
    ],
)
def test_a_wrong_config_names_its_key_and_never_the_token(tmp_path, http, words):
    with pytest.raises(ConfigError, match=words) as error:
        config(tmp_path, http)
    assert "secret" not in str(error.value).replace(str(tmp_path), "")


def test_a_token_file_may_be_saved_by_notepad(tmp_path):
    (tmp_path / "token").write_text(f"{TOKEN}\r\n", encoding="utf-8-sig")
    http = config(tmp_path, "{token_file: token}").http
    assert (http.users[0].token, TOKEN in repr(http)) == (TOKEN, False)


async def test_a_stored_pulse_is_remembered_for_ten_minutes_whatever_the_clock_says(tmp_path):
    now, path = time.time(), tmp_path / "state.json"
    of_1_2 = [["a", name, "d", now + left, None] for name, left in (("old", -1), ("new", 9999))]
    switchings.Switchings(path, [*of_1_2, "damaged"], lambda: None).writer()()
    with path.with_suffix(".json.switchings").open("a") as file:
        file.write('["a", "cut short')
    known = switchings.Switchings(path, None, lambda: None)
    assert known.find("a", None, "old") is None
    assert 590 < known.find("a", None, "new").ends - uptime() <= switchings.KEPT_FOR + 0.01


async def test_a_pulse_adds_one_line_however_many_are_remembered(tmp_path):
    many = [["a", str(number), "d", time.time() + 500, None] for number in range(5000)]
    known = switchings.Switchings(tmp_path / "s", many, lambda: None)
    known.writer()()
    before = (path := tmp_path / "s.switchings").stat()
    known.begin("a", None, "new", "d")
    known.writer()()
    assert (path.stat().st_ino, path.stat().st_size - before.st_size < 100) == (before.st_ino, True)
    assert switchings.Switchings(tmp_path / "s", None, lambda: None).find("a", None, "new")


async def test_a_client_that_has_no_more_to_send_still_gets_its_answer(web):
    await web.start()
    reader, writer = await asyncio.open_connection(HOST, web.port)
    writer.write(f"{HEAD}Content-Length: 2\r\n\r\nHi".encode())
    writer.write_eof()
    assert b'"status":"ok"' in await reader.read()
    writer.close()
