"""How soon something that failed is tried again."""

QUICK_TRIES = 3
# A board also refuses a frame that noise has garbled. So where a refusal is unlikely, or would
# leave something on, it is believed only after this many tries: about a minute.
MAX_REFUSALS = 10
_FIRST_DELAY = 0.5
TAKE_DOWN_DELAY = 10.0  # the longest, for an ended alert, an expired text or a relay
PUT_BACK_DELAY = 300.0  # the longest, for a value that the sign once took


def retry_at(failures: int, now: float, longest: float) -> float:
    if failures <= QUICK_TRIES:
        return now
    return now + min(_FIRST_DELAY * 2.0 ** min(failures - QUICK_TRIES - 1, 20), longest)
