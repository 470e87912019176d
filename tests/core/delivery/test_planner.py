"""This picture and this belief give that frame, for that reason. There is no loop and no board."""

import math

import pytest

from led_sign import parse_settings
from led_sign.delivery.states.belief import Belief, Certainty, Held, Lease, Reply, Trouble
from led_sign.delivery.states.events import Asked, Happening, after
from led_sign.delivery.states.picture import FILL, NOTHING, Part, Picture
from led_sign.delivery.states.planner import next_frame
from led_sign.delivery.states.plans import GiveUp, Reason, Send, Traits, Wait
from led_sign.delivery.states.verdict import Wish, verdict
from led_sign.model.commands import Alert, Slide
from led_sign.model.results import (
    DEFERRED,
    OK,
    QUEUED,
    SILENCE,
    SUPERSEDED,
    TOO_LATE,
    Outcome,
    Status,
)
from led_sign.model.schema import parse_command
from led_sign.protocols import PROTOCOLS
from led_sign.scene.entries import Entry

NOW = 100.0
PLAIN, COUNTED = Traits(), Traits(fallback_after=60)
REFUSAL = Outcome(Status.REJECTED, "no")
DRIVER = PROTOCOLS["dabit_hex"].driver(parse_settings("s", {"url": "simulator://", "height": 64}))
LONG = "Please move your car, it blocks the fire lane"


def part(kind, text, section=0, *, updates=None, counted=False, once=False, **keys):
    """Each section has a row of its own."""
    area = {"y": 16 * section, "height": 16}
    message = parse_command({"text": text, "section": section, "area": area, **keys}).message
    name = section if kind == "text" else updates.entry.key[1] if updates else text
    entry = Entry((kind, name), DRIVER.lay_out(message), message, section, once=once)
    entry.slide = Slide(id=name, message=message) if kind == "slide" else None
    entry.alert = Alert(id=name, message=message) if kind == "alert" else None
    entry.lineage = updates.entry.lineage if updates else entry.lineage
    return Part(entry, entry.value, is_counted=counted, is_new=True)


def control(name, value):
    return Part(Entry((name, 0), value), value, is_new=True)


def picture(parts, *waiting):
    return Picture(parts, {one.entry.key: one.entry for one in (*waiting, *parts.values())})


def holds(part, certainty=Certainty.CONFIRMED, **more):
    part.entry.kept = True
    return Held(certainty, part, 0, **more)


def failing(held, part, failures, retry_at=0):
    return held._replace(trouble=Trouble(part, Reply(0, 0, SILENCE), failures, retry_at))


HELLO, BYE, BESIDE = part("text", "Hello"), part("text", "Bye"), part("text", "Beside", 1)
SCROLL, OTHER = part("slide", LONG), part("slide", "Other")
UPDATE = part("slide", f"{LONG}!", updates=SCROLL)
STILL_UPDATE = part("slide", "Other!", updates=OTHER)
HURRIED = part("slide", f"{LONG}?", updates=SCROLL, interrupt=True)
OPEN, SALE = part("slide", "Open", 1), part("slide", "Sale", 1)
ONCE = part("text", "Once", repeat=1, once=True)
FIRE, RED = part("alert", "FIRE"), control(FILL, "red")
IMAGE, DARK = control("image", 2), control("screen", False)

# The name; the picture; the belief; the slot, its reason, and whether it interrupts.
CHANGES = [
    ("a first text", picture({0: BYE}), {}, (0, Reason.NEW_TEXT, True)),
    ("a text cuts a scroll", picture({0: BYE}), {0: holds(SCROLL)}, (0, Reason.NEW_TEXT, True)),
    ("an update waits", picture({0: UPDATE}), {0: holds(SCROLL)}, (0, Reason.UPDATE, False)),
    ("unless it asks", picture({0: HURRIED}), {0: holds(SCROLL)}, (0, Reason.ASKED, True)),
    ("or stands still", picture({0: STILL_UPDATE}), {0: holds(OTHER)}, (0, Reason.STILL, True)),
    ("an alert", picture({0: FIRE}, SCROLL), {0: holds(SCROLL)}, (0, Reason.ALERT, True)),
    ("its end", picture({0: SCROLL}), {0: holds(FIRE)}, (0, Reason.COVER, True)),
    ("a removed slide", picture({0: OTHER}), {0: holds(SCROLL)}, (0, Reason.ENDED, True)),
    ("a turn", picture({0: OTHER}, SCROLL), {0: holds(SCROLL)}, (0, Reason.TURN, True)),
    (
        "a turn beside a scroll",
        picture({0: SCROLL, 1: SALE}, OPEN),
        {0: holds(SCROLL), 1: holds(OPEN)},
        (1, Reason.UPDATE, False),
    ),
    (
        "after a power cut",
        picture({0: SCROLL}),
        {0: holds(SCROLL, Certainty.UNKNOWN)},
        (0, Reason.LOST, True),
    ),
    (
        "after a reconnect",
        picture({0: SCROLL}),
        {0: holds(SCROLL, Certainty.LIKELY)},
        (0, Reason.REFRESH, False),
    ),
    (
        "an image goes before the text that it may drop",
        picture({0: BYE, "image": IMAGE}),
        {},
        ("image", Reason.CONTROL, False),
    ),
    (
        "a change goes before a refresh",
        picture({0: SCROLL, 1: BESIDE}),
        {0: holds(SCROLL, Certainty.STALE)},
        (1, Reason.NEW_TEXT, True),
    ),
    ("a finite repeat goes last", picture({0: ONCE, 1: BESIDE}), {}, (1, Reason.NEW_TEXT, True)),
    ("nothing goes under a fill", picture({0: BYE, FILL: RED}), {}, (FILL, Reason.FILL, False)),
    (
        "an ended alert goes though its successor fails",
        picture({0: BYE}),
        {0: failing(holds(FIRE), BYE, 3)},
        (0, Reason.TAKE_DOWN, True),
    ),
]


@pytest.mark.parametrize(
    ("wanted", "slots", "frame"), [c[1:] for c in CHANGES], ids=[c[0] for c in CHANGES]
)
def test_the_next_frame(wanted, slots, frame):
    plan = next_frame(wanted, Belief(slots), PLAIN, NOW)
    assert (plan.slot, plan.reason, plan.interrupt) == frame


@pytest.mark.parametrize(
    ("wanted", "slots", "plan"),
    [
        (picture({0: HELLO}), {0: holds(HELLO)}, Wait(math.inf)),
        (picture({0: HELLO, FILL: RED}), {FILL: holds(RED)}, Wait(math.inf)),
        (picture({0: BYE}), {0: failing(Held(), BYE, 4, retry_at=NOW + 2)}, Wait(NOW + 2)),
        (picture({0: BYE}), {0: failing(Held(), BYE, 3)}, GiveUp(0, BYE)),
    ],
)
def test_when_there_is_no_frame(wanted, slots, plan):
    assert next_frame(wanted, Belief(slots), PLAIN, NOW) == plan


# With a hold of 2 s, a still text's cycle is a little over that, and this scroll's over 15 s.
FREE, SLOW = part("text", "42", counted=True), part("text", LONG * 2, 1, counted=True)
FULL, NEAR = part("text", "Full", 1, counted=True), part("text", "Near", 1, counted=True)


def leased(part, cycles, left, cycle=2.0):
    return holds(part, lease=Lease(cycles, cycle, NOW + left * cycle))


COUNTS = [
    ("a renewal", {0: FREE}, {0: leased(FREE, 27, 17)}, (0, Reason.RENEWAL, False, 27)),
    ("one that came too late", {0: FREE}, {0: leased(FREE, 27, -1)}, (0, Reason.LOST, True, 27)),
    (
        "a count comes down before the cycle grows",
        {0: FREE, 1: SLOW},
        {0: leased(FREE, 27, 27)},
        (0, Reason.LOWER_COUNT, False, 3),
    ),
    (
        "and then the scroll comes, with the least for several",
        {0: FREE, 1: SLOW},
        {0: leased(FREE, 3, 3)},
        (1, Reason.NEW_TEXT, True, 3),
    ),
    (
        "an interrupt must not use a count up",
        {0: FREE, 1: FULL},
        {0: leased(FREE, 3, 1.5), 1: leased(NEAR, 3, 3)},
        (0, Reason.EARLY_RENEWAL, False, 27),
    ),
    (
        "section 0 goes off only once no standing text needs its hold",
        {0: NOTHING, 1: SLOW},
        {0: leased(FREE, 3, 3)._replace(waits_since=0), 1: leased(NEAR, 3, 3)},
        (1, Reason.NEW_TEXT, True, 3),
    ),
]


@pytest.mark.parametrize(
    ("parts", "slots", "frame"), [c[1:] for c in COUNTS], ids=[c[0] for c in COUNTS]
)
def test_the_next_frame_under_a_fallback(parts, slots, frame):
    plan = next_frame(picture(parts), Belief(slots), COUNTED, NOW)
    assert (plan.slot, plan.reason, plan.interrupt, plan.cycles) == frame


def test_a_fresh_count_is_renewed_after_a_third_of_its_life():
    belief = Belief({0: leased(FREE, 27, 27)})
    assert next_frame(picture({0: FREE}), belief, COUNTED, NOW) == Wait(NOW + 18)


def told(belief, *events, traits=PLAIN):
    for event in events:
        belief = after(belief, event, traits, NOW)
    return belief


SEND_BYE, SEND_DARK = Send(0, BYE, Reason.NEW_TEXT, True), Send("screen", DARK, Reason.CONTROL)


@pytest.mark.parametrize(
    ("events", "certainty", "held"),
    [
        ([SEND_BYE, OK], Certainty.CONFIRMED, BYE),
        ([SEND_BYE, REFUSAL], Certainty.CONFIRMED, HELLO),
        ([SEND_BYE, SILENCE], Certainty.UNKNOWN, HELLO),
        ([Send(0, HELLO, Reason.RENEWAL), SILENCE], Certainty.LIKELY, HELLO),
        ([SEND_DARK, OK], Certainty.UNKNOWN, HELLO),
        ([SEND_DARK, REFUSAL], Certainty.CONFIRMED, HELLO),
        ([Happening.POWER_CUT], Certainty.UNKNOWN, HELLO),
        ([Happening.RECONNECT], Certainty.LIKELY, HELLO),
        ([Happening.REFRESH_DUE], Certainty.STALE, HELLO),
        ([Happening.POWER_CUT, Happening.RECONNECT], Certainty.UNKNOWN, HELLO),
    ],
)
def test_what_an_event_does_to_a_section_that_was_confirmed(events, certainty, held):
    section = told(Belief({0: holds(HELLO)}), *events).held(0)
    assert (section.certainty, section.part) == (certainty, held)


@pytest.mark.parametrize("events", [[OK], [SEND_BYE, SEND_DARK], [SEND_BYE, OK, SILENCE]])
def test_an_event_that_cannot_happen_raises(events):
    with pytest.raises(RuntimeError):
        told(Belief(), *events)


def test_hurried_tries_do_not_make_us_believe_a_refusal_of_what_the_board_once_took():
    again = Send("image", IMAGE._replace(is_new=False), Reason.CONTROL)
    assert (
        not told(Belief(), *[again, REFUSAL, Asked(["image"])] * 20, again, REFUSAL)
        .held("image")
        .trouble.is_given_up
    )
    assert told(Belief(), *[again, REFUSAL] * 20).held("image").trouble.is_given_up


def test_an_update_between_the_frames_of_a_change_leaves_the_rest_to_interrupt():
    belief = Belief({0: holds(SCROLL), 1: holds(OPEN)}, unfinished=frozenset({1}))
    frame = next_frame(picture({0: UPDATE, 1: SALE}, OPEN), belief, PLAIN, NOW)
    assert (frame.slot, frame.others) == (0, {1})


def test_a_renewal_that_never_went_out_has_prepared_nothing():
    assert not told(Belief(), Send(0, FREE, Reason.EARLY_RENEWAL, cycles=3), TOO_LATE).prepared


SEND_OFF = Send(1, NOTHING, Reason.ENDED, True)


@pytest.mark.parametrize(
    ("wanted", "events", "outcome"),
    [
        (picture({0: BYE}), [], None),
        (picture({0: BYE}), [SEND_BYE], None),
        (picture({0: BYE}), [SEND_BYE, OK], OK),
        (picture({0: BYE}), [SEND_BYE, REFUSAL], REFUSAL),
        (picture({0: BYE}), [SEND_BYE, SILENCE], DEFERRED),
        (picture({0: FIRE}, BYE), [], QUEUED),
        (picture({0: HELLO}), [], SUPERSEDED),
        (picture({0: HELLO}), [SEND_BYE], None),
        (picture({0: BYE, 1: NOTHING}), [SEND_BYE, OK], None),
        (picture({0: BYE, 1: NOTHING}), [SEND_BYE, OK, SEND_OFF, OK], OK),
    ],
)
def test_the_verdict_on_a_text(wanted, events, outcome):
    wish = Wish(BYE.entry, [at for at in wanted.parts if at], since=1)
    belief = told(Belief({0: holds(HELLO), 1: holds(OPEN)}, frames=1), *events)
    assert verdict(wish, wanted, belief, PLAIN) == outcome
