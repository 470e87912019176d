"""A country's public holidays. Their library is loaded only for a sign that has a country."""

import re
from collections.abc import Container
from datetime import date
from functools import cache
from typing import Any

from .forms import matching, takes
from .values import label, wrong


@cache
def holidays_of(code: str) -> Container[date]:
    """The first call reads files. Raises NotImplementedError for a country that is not known."""
    import holidays

    return holidays.country_holidays(code)


@takes(matching(r"\s*[A-Za-z]{2}\s*"))
def country(value: Any) -> str:
    code = label(value).upper()
    try:
        if re.fullmatch("[A-Z]{2}", code) and holidays_of(code) is not None:
            return code
    except NotImplementedError:
        pass
    raise wrong("the two letters of a country whose holidays are known, such as KR", value)
