"""Reads numbers as devices send them, and writes them as a sign shows them."""

import re
from decimal import ROUND_HALF_UP, Decimal, localcontext

from ..model.spans import Scalar, Value

_PLAIN = re.compile(r"[+-]?(\d{1,30}(\.\d{0,40})?|\.\d{1,40})([eE][+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(([,.' ])\d{3})(\2\d{3})*((?!\2)[.,]\d{1,40})?", re.ASCII)
_WITH_COMMA = re.compile(r"[+-]?\d{1,30},\d{1,40}", re.ASCII)
# A unit has no digit, but for the power in m3. So a number plate is no number.
_WITH_UNIT = re.compile(r"(.*\d) ?([^\d\s.,:+-]\D{0,11}(?:(?<=m)[23])?)", re.ASCII)
# These change what the digits before them mean.
_NO_UNIT = re.compile(r"[kM]|[십백천만억].*|[xX][0-9a-fA-F]*")
_AS_ASCII = str.maketrans("０１２３４５６７８９．，－−\xa0\u202f", "0123456789.,--  ")
_EXACT = 15  # digits; a float that has more of them has noise
_SIGNIFICANT = 12  # of such a one


def plain_number(value: Scalar | Decimal) -> Decimal | None:
    """As a program writes one."""
    if isinstance(value, bool):
        return None
    if isinstance(value, int | Decimal):
        return Decimal(value)
    written = str(value).strip()
    return Decimal(written) if _PLAIN.fullmatch(written) else None


def number_of(value: Scalar | Decimal, *, with_unit: bool = True) -> Decimal | None:
    """Also as people and devices do: `21,5`, `1,200` or `20.6 ℃`."""
    if (number := plain_number(value)) is not None or not isinstance(value, str):
        return number
    written = value.translate(_AS_ASCII).strip()
    found = _WITH_UNIT.fullmatch(written) if with_unit else None
    if found and not _NO_UNIT.fullmatch(found[2]):
        written = found[1]
    if _PLAIN.fullmatch(written):
        return Decimal(written)
    if grouped := _GROUPED.fullmatch(written):
        return plain_number(written.replace(grouped[2], "").replace(",", "."))
    return Decimal(written.replace(",", ".")) if _WITH_COMMA.fullmatch(written) else None


def figure(number: Decimal, how: Value) -> str:
    with localcontext(prec=200, rounding=ROUND_HALF_UP):
        _, digits, exponent = number.as_tuple()
        if int(exponent) < 0 and (len(digits) > _EXACT or int(exponent) < -_SIGNIFICANT):
            places = min(_SIGNIFICANT - number.adjusted() - 1, _SIGNIFICANT)
            number = round(number, max(places, (how.decimals or 0) + 3))
        size = abs(number)
        shown = f"{size.normalize():f}" if how.decimals is None else f"{size:.{how.decimals}f}"
    whole, point, fraction = shown.partition(".")
    whole = whole.zfill(how.digits or 0)
    if how.thousands:
        whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", whole)
    sign = "-" if number < 0 and shown.strip("0.") else ""
    return f"{sign}{whole}{point}{fraction}"
