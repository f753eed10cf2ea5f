"""Recognise written dates and times of day, and split them into their parts."""

import re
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
CLOCK = re.compile(r"(?:^|[T ,]+)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?.*", re.IGNORECASE)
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


def seconds(cell: str) -> float:
    """Return the time of day in a cell, in seconds; 0 if it has none."""
    if not (clock := CLOCK.search(cell)):
        return 0
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
    return 3600 * hour + 60 * int(clock[2]) + float(clock[3] or 0)


def is_date(cell: str) -> bool:
    return bool(re.search(r"\d", cell) and SHAPE.fullmatch(parts(CLOCK.sub("", cell))[0]))
