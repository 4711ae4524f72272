"""Dates and times of day, whose digits are never data."""

import re

_MONTH = (
    r"(?:jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch)?|m\u00e4rz?|apr(?:il)?|ma[iy]|ju[nl][eiy]?|"
    r"aug(?:ust)?|sep(?:t|tember)?|o[ck]t(?:ober)?|(?:nov|de[cz])(?:ember)?)\.?"
)
_WEEKDAY = r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?,? +)?"
_DAY, _YEAR = r"(?:[0-2]?[0-9]|3[01])", r"(?:19|20)[0-9]{2}"
_TIME = r"[0-2]?[0-9]:[0-5][0-9](?::[0-6][0-9](?:\.[0-9]{1,9})?)?(?: ?[ap]m|z|[-+][0-9:]{4,5})?"
_DATE = "|".join(
    (
        *(rf"{_YEAR}{mark}{_DAY}{mark}{_DAY}" for mark in (r"\.", "/", "-")),
        *(rf"{_DAY}{mark}{_DAY}{mark}(?:19|20)?[0-9]{{2}}" for mark in (r"\. ?", "/", "-")),
        rf"{_DAY}\.?[-/ ]?{_MONTH}[-/ ]?(?:19|20)?[0-9]{{2}}",
        rf"{_MONTH} +{_DAY},? +(?:{_TIME} +)?{_YEAR}",
    )
)
_MONTH_ALONE = re.compile(_MONTH, re.IGNORECASE)
_STAMP = re.compile(
    rf"(?<![\w.:])(?:{_WEEKDAY}(?:{_DATE})(?:(?:T| +){_TIME})?|{_TIME})(?![\w.:])", re.IGNORECASE
)


def is_date(cell: str) -> bool:
    """Whether a cell is a date, a time of day, or both."""
    return bool(_STAMP.fullmatch(cell))


def is_month(cell: str) -> bool:
    """Whether a cell is the name of a month."""
    return bool(_MONTH_ALONE.fullmatch(cell))


def without_dates(line: str, replacement: str = "") -> str:
    """A line with `replacement` for each date and time."""
    return _STAMP.sub(replacement, line)
