"""Every route and every command key, as every kind of user."""

import asyncio
from unittest.mock import Mock

import aiohttp
import pytest
from aiohttp import web as aiohttp_web

from led_sign.model import Command, Touch
from led_sign.model.touches import BY_FIELD
from mqtt_agent.config import Http, Role, User
from mqtt_agent.dispatch.payload import KEYS
from mqtt_agent.dispatch.rights import ROLES, why_not
from mqtt_agent.web.access import need_of
from mqtt_agent.web.door import HttpDoor, add_console
from tests.support.http import BEARER, Web, as_user, users
from tests.support.site import HOST, free_port, until

KINDS = {
    f"{role}{'_relays' * relays}{'_limited' * limited}": {
        "role": role,
        "relays": bool(relays),
        **({"signs": ["group/hall"]} if limited else {}),
    }
    for role in ("view", "write", "manage")
    for relays in ((0,) if role == "view" else (0, 1))
    for limited in (0, 1)
}
RANK = ["view", "write", "manage"]
# As the manual has them: a command for each key, the least role, and whether it needs `relays`.
STYLE = {"color": "red", "background": "black", "font_size": 16, "align": "left", "valign": "top"}
STYLE |= {"wrap": "word", "effect": "static", "exit_effect": "static", "speed": "fast", "hold": 1}
STYLE |= {"repeat": "forever", "interrupt": True, "section": 0, "area": {"x": 0}, "spacing": 1}
STYLE |= {
    "background_image": 0,
    "expire_after": 600,
    "margin": 1,
    "vertical": False,
    "blink": False,
}
COMMANDS = [
    ({"text": "A", **STYLE, "request_id": 1}, "write", False),
    *(({key: one}, "write", False) for key, one in [("rows", ["A"]), ("values", {"a": 1})]),
    *(({key: "A"}, "write", False) for key in ("alert", "dismiss", "remove_slide")),
    *(({key: one}, "write", False) for key, one in [("slide", {"text": "A"}), ("slides", [])]),
    *(({key: "OFF"}, "write", False) for key in ("auto_brightness", "screen")),
    ({"brightness": 50}, "write", False),
    ({"preset": "picture"}, "write", False),
    ({"preset": "picture", "image": 0}, "manage", False),
    ({"preset": "buzz", "dismiss": "none"}, "write", True),
    ({"alert": {"text": "A", "relay": 1}}, "write", True),
    *(({f"relay_{n}": "OFF"}, "write", True) for n in range(1, 5)),
    *(({f"pulse_{n}": 0.1, "request_id": n}, "write", True) for n in range(1, 5)),
    *(({key: one}, "manage", False) for key, one in [("image", 0), ("fill", "red")]),
    ({"pages": [], "force": True}, "manage", False),
    ({"sync_clock": True}, "manage", False),
    ({"restart": True}, "manage", False),
]
ROUTES = {
    "/health": None,
    "/metrics": "view",
    **dict.fromkeys(("/api/journal", "/api/journal.csv", "/console/history"), "manage"),
    **dict.fromkeys(("/console/journal", "/console/journal.csv"), "manage"),
    **{f"/api/signs{end}": "view" for end in ("", "/*", "/*/health", "/*/preview.svg")},
    **{f"/console/{page}": "view" for page in ("wall", "pictures", "sources")},
    **{f"/console/signs/*{end}": "view" for end in ("", "/notices")},
    **{f"POST /console/signs/*/notices/{end}": "view" for end in ("check", "csv")},
    **{
        f"POST /console/signs/*{end}": "write"
        for end in ("", "/draft", "/notices", "/notices/read")
    },
    "/console/signs/*/written": "write",
    "POST /api/signs/*": "write",
    "POST /console/signs/*/press/1": "write",
}


@pytest.fixture
async def web(site):
    web = Web(site, log_level="info")
    buzz = {"alert": {"id": "buzz", "text": "B", "relay": 2, "duration": 0}}
    web.top = {
        "journal": True,
        "presets": {"picture": {"image": 0}, "buzz": buzz},
        "values": {"cars": {"count": {"up": "loop"}}, "free": {"count": {"up": "other"}}},
    }
    private = {
        "name": "SECRET",
        "show": {"text": ["SECRET", {"value": "cars"}]},
        "values": {"plate_secret": {"topic": "secret"}},
    }
    signs = {
        "lobby": {"groups": ["hall", "all"], "relays": 4},
        "secret": {"groups": ["all", "yard"], **private},
    }
    await web.start(signs, users=users(**KINDS))
    await web.gets("/health", 200)
    return web


def door_with(add_pages):
    return HttpDoor(Mock(), add_pages)


async def test_the_walk_has_every_route_and_every_key():
    found = set()
    for route in door_with(lambda _: None).app.router.routes():
        path = route.resource.canonical.replace("{kind}", "signs").replace("{name}", "*")
        found.add(
            f"{'POST ' * (route.method == 'POST')}{path.replace('{number}', '1').rstrip('/')}"
        )
    assert found == ROUTES.keys()
    assert {key for command, *_ in COMMANDS for key in command} == set(KEYS)
    assert all(need_of(route.handler) for route in door_with(add_console).app.router.routes())
    assert (BY_FIELD.keys(), ROLES.keys()) == (
        set(Command._fields),
        set(Touch) - {Touch.UNCLASSIFIED},
    )


async def test_a_route_or_a_key_that_nobody_has_classified_is_refused(monkeypatch):
    async def new(_):
        return aiohttp_web.Response()

    user = User(name="a", token="t", role=Role.MANAGE, relays=True)
    site = Mock(dispatcher=Mock(observers=[]))
    door = HttpDoor(site, lambda app: app.router.add_get("/new", new))
    await door.open(Http(users=(user,), port=(port := free_port())), is_patient=False)
    await door.serve()
    async with aiohttp.request(
        "GET", f"http://{HOST}:{port}/new", headers={"Authorization": "Bearer t"}
    ) as answer:
        assert answer.status == 403
    await door.close()
    assert why_not(user, Command(restart=True), [], Mock()) is None
    monkeypatch.delitem(BY_FIELD, "restart")
    assert why_not(user, Command(restart=True), [], Mock())


async def test_each_route_answers_each_user_by_their_role_and_their_signs(web):
    await web.ask("/api/groups/all", {"alert": "For all"})
    await web.ask("/api/signs/secret", {"slide": {"text": "SECRET"}, "slides": ["SECRET"]})
    while "secret" not in (await web.ask("/api/journal.csv?kind=shown"))[1]:
        await asyncio.sleep(0.1)
    query = "?of=lobby,secret&only=lobby,secret&kind=&id=1"
    for route, least in ROUTES.items():
        *method, pattern = route.split()
        body = None if not method else {"rows": []} if "notices" in pattern else {"text": "A"}
        targets = ["signs/lobby", "signs/secret"] if "*" in pattern else [""]
        targets += ["groups/all", "groups/yard"] * (
            "*" in pattern and (bool(method) or "console" in pattern)
        )
        for target in targets:
            path = pattern.replace("signs/*", target) + ("" if "journal" in pattern else query)
            assert (await web.ask(path, body, {}))[0] == (401 if least else 200)
            for name, user in KINDS.items():
                if pattern.endswith("/notices") and method:
                    body["revision"] = (await web.ask(path, None, as_user(name)))[1].get("revision")
                status, answer = await web.ask(path, body, as_user(name))
                is_hidden = "signs" in user and target.endswith(("secret", "yard"))
                lacks = RANK.index(user["role"]) < RANK.index(least or "view")
                lacks |= "press" in pattern and not user["relays"]
                wanted = {404} if is_hidden else {200}
                wanted = {403, *wanted - {200}} if lacks else wanted
                assert status in wanted, (name, path, answer)
                assert "signs" not in user or "secret" not in str(answer).lower(), (
                    name,
                    path,
                    answer,
                )
                if isinstance(answer, dict) and target == "signs/lobby" and "stamp" in answer:
                    assert ("frames" in answer["sign"]) == (user["role"] == "manage")


@pytest.mark.parametrize("door", ["api", "console"])
async def test_each_key_needs_its_role_and_an_output_needs_relays(web, door):
    untouched = web.boards["secret"]
    await until(lambda: untouched.texts)
    for command, least, touches_an_output in COMMANDS:
        await web.ask("/api/signs/lobby", {"dismiss": True})
        for name, user in KINDS.items():
            target = "groups/all" if "signs" in user else "signs/lobby"
            status, answer = await web.ask(f"/{door}/{target}", command, as_user(name))
            may = RANK.index(user["role"]) >= RANK.index(least) and (
                user["relays"] or not touches_an_output
            )
            assert status in ((200, 409) if may else (403,)), (name, command, answer)
    assert (untouched.texts[0].startswith("SECRET"), untouched.screen_on) == (True, True)
    assert not (untouched.pulses or untouched.restarts)


async def test_an_alert_that_holds_an_output_is_ended_only_with_relays(web):
    async def status(name, command):
        return (await web.ask("/api/signs/lobby", command, as_user(name)))[0]

    assert await status("write_relays", {"preset": "buzz"}) == 200
    endings = {"dismiss": True}, {"dismiss": "buzz"}, {"alert": {"id": "buzz", "text": "A"}}
    for command in (*endings, {"alert": {"text": "Over it", "priority": 1}}):
        assert await status("manage", command) == 403
    assert await status("write", {"alert": "Behind it"}) == 200
    assert await status("write", {"dismiss": "default"}) == 200
    assert web.boards["lobby"].relays[2]
    # The token keeps the rule that it has always had.
    assert (await web.ask("/api/signs/lobby", {"dismiss": True, "relay_1": "OFF"}))[0] == 200
    assert (await web.ask("/api/signs/lobby", {"preset": "buzz"}))[0] == 403


async def test_a_count_that_other_signs_show_is_not_a_limited_users_to_correct(web):
    for name, value, wanted in (
        ("write_limited", "cars", 403),
        ("write_limited", "free", 200),
        ("write", "cars", 200),
    ):
        assert (await web.ask("/api/signs/lobby", {"values": {value: 1}}, as_user(name)))[
            0
        ] == wanted


async def test_a_reload_applies_a_change_of_users_at_once(web, cli):
    _, before = await web.ask("/console/wall", None, as_user("view"))
    path = web.configure(token=None, users=users(view={"role": "write", "signs": "lobby"}))
    assert (await cli("reload", "--config", path))[0] == 0
    _, after = await web.ask(f"/console/wall?since={before['mark']}", None, as_user("view"))
    assert (after["whole"], [row["id"] for row in after["signs"]]) == (True, ["lobby"])
    asked = (
        web.ask("/api/signs/lobby", "A", who) for who in (as_user("view"), as_user("write"), BEARER)
    )
    assert [status for status, _ in await asyncio.gather(*asked)] == [200, 401, 401]
    assert "the-token-of" not in web.site.agent.log
