"""Recognise written dates and times of day, and split them into their parts."""

import re
from collections.abc import Sequence
from functools import lru_cache

MONTH_NAMES = (  # English, German, French, Spanish, Portuguese, Italian, Dutch, Russian
    "january januar jänner janvier enero janeiro gennaio januari январь января",
    "february februar février febrero fevereiro febbraio februari февраль февраля",
    "march märz mrz mars marzo março maart mrt марта",
    "april avril abril aprile апрель апреля",
    "may mai mayo maio maggio mei май мая",
    "june juni juin junio junho giugno июнь июня",
    "july juli juillet julio julho luglio июль июля",
    "august août agosto augustus августа",
    "september septembre septiembre setembro settembre сентябрь сентября",
    "october oktober octobre octubre outubro ottobre октябрь октября",
    "november novembre noviembre novembro ноябрь ноября",
    "december dezember décembre diciembre dezembro dicembre декабрь декабря",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
CLOCK = re.compile(
    r"(?:^|[T ,]+)(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?=\s?[ap]\.?\s?m\b))"
    r"\s?(?:(?P<half>[ap])\.?\s?m\b\.?)?"
    r"(?:\s?\(?(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?![\d:]|\s?[ap]\.?\s?m))?.*",
    re.IGNORECASE,
)
WESTERNMOST = -12 * 3600  # no time zone lies further behind UTC
PERIODS = {"q": "quarters", "t": "quarters", "h": "half-years", "s": "half-years", "w": "weeks"}
FILLER = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|\b(de|of|г)\b|(?<=\d)(st|nd|rd|th|er)\b|[日일]")
SHAPE = re.compile(  # a digit is 9, a month's name is M
    r"9999[-/ ]99?([-/ ]99?)?|9999\.99?\.99?|99?[-/.]99?[-/.](9999|99)|99?/9999"
    r"|(9{1,4}[-/. ]?)?M[-/. ]?(99?[-/ ])?9{2,4}|9999[-/. ]?M([-/. ]?99?)?"
    r"|9999[- ]?[qmwhst]99?(d99)?|([qh]9|9[qh])[-/ ]?9999|(q9[-/ ]|9q)99"
)


@lru_cache(maxsize=4096)  # the rows of a day share their date
def parts(day: str) -> tuple[str, tuple[int, ...], int]:
    """Split a date into its shape, its numbers, and the index of a named month (-1 if none)."""
    text = re.sub(r"[年月년월] ?", "-", FILLER.sub("", day.lower()))
    text = re.sub(r"\.?[\s,]+", " ", text).strip(" .-")
    tokens = [token for token in re.findall(r"\d+|[^\W\d]+", text) if token.isdecimal() or token in MONTHS]
    shape = re.sub(r"[^\W\d]+", lambda word: "M" if word[0] in MONTHS else word[0], text)
    numbers = tuple(MONTHS.get(token) or int(token[:18]) for token in tokens)
    return (
        re.sub(r"\d", "9", shape),
        numbers,
        next((i for i, each in enumerate(tokens) if each in MONTHS), -1),
    )


def _seconds(clock: re.Match[str]) -> tuple[float, float]:
    """Return the time of day and the offset from UTC."""
    found = clock.groupdict("0")
    hour = int(found["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] in "pP")
    time = 3600 * hour + 60 * int(found["minute"]) + float(found["second"].replace(",", "."))
    offset = 3600 * int(found["hours"]) + 60 * int(found["minutes"])
    return time, -offset if clock["sign"] == "-" else offset


def seconds(cells: Sequence[str]) -> list[float]:
    """Return each cell's time of day in seconds, in UTC if it has an offset; 0 if it has no time."""
    clocks = [_seconds(clock) if (clock := CLOCK.search(cell)) else (0, 0) for cell in cells]
    are_spans = any(offset < WESTERNMOST for _, offset in clocks)  # as 13:00-14:00 is
    return [time if are_spans else time - offset for time, offset in clocks]


def is_date(cell: str) -> bool:
    return bool(re.search(r"\d", cell) and SHAPE.fullmatch(parts(CLOCK.sub("", cell))[0]))


def period(cell: str) -> str | None:
    """Name the kind of period that a cell stands for; None if it is no year and no date."""
    if not is_date(cell):
        return "years" if re.fullmatch(r"(1[89]|20)\d\d", cell) else None
    shape, numbers, _ = parts(CLOCK.sub("", cell))
    return "days" if len(numbers) > 2 else PERIODS.get(shape.strip("9-/ "), "months")
