"""How much each check has judged of all that it might have. A judge that excuses much is blind."""

from collections import Counter

# The least share, in percent, of a run that has enough cases to tell.
FLOORS = {
    "results that are ok": 95,
    "showings while calm": 65,
    "showings beside section 0 while calm": 60,
    "showings in all": 35,
    "cycles under a fallback": 40,
    "values that were sent": 80,
    "sections once settled": 95,
}
_ENOUGH = 500


class Shares(Counter):
    def note(self, check, *, judged):
        self[check, judged] += 1

    def _rows(self):
        for check, floor in FLOORS.items():
            judged, cases = self[check, True], self[check, True] + self[check, False]
            yield check, judged, cases, floor

    def table(self):
        return "\n".join(
            f"Judged {100 * judged / max(cases, 1):5.1f} % of {cases:7} {check} (floor {floor} %)"
            for check, judged, cases, floor in self._rows()
        )

    def too_low(self):
        rows = self._rows()
        return [check for check, n, cases, floor in rows if _ENOUGH <= cases > 100 * n / floor]
