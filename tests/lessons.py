"""Read a notebook as a lesson: its parts, and whether its prose agrees with its outputs.

Every number in the prose must stand in the code or the outputs of its own section (or the cell just before
it), or have been quoted in an earlier one. A percentage must stand there as a percentage. The quote must be
that number rounded, unless a word before it says otherwise:

    about 12%, roughly 0.07      within a tenth of its size, or one unit of its last digit
    between 0.05 and 0.1         some output lies in the range
    below 0.001, more than 90%   some output lies on that side, within a factor of ten

A sentence that speaks of the paper may also quote what the paper prints. Displayed formulas, code,
links, references such as "Table 2", years, customary levels and whole numbers below 10 are not read.
"""

import re
from pathlib import Path

import pandas as pd

PARTS = ["Exercises", "Your data", "Your study", "Replication record"]
CUSTOMARY = {"1%", "2.5%", "5%", "10%", "50%", "90%", "95%", "99%", "0.05", "0.01", "0.10"}
NUMBER = r"(?<![\w.])-?(?:\d{1,3}(?:,\d{3})+|\d*\.\d+|\d+)(?:e[-+]?\d+)?%?"
NOT_READ = re.compile(
    r"\$\$.*?\$\$|`[^`]*`|\]\([^)]*\)|[_^]\{[^}]*\}|\b(?:1[789]|20)\d\d\b|\(\d+(?:\.\d+)?\)"
    r"|(?:tables?|figures?|sections?|examples?|propositions?|theorems?|corollary|lemma|remark|exercise)"
    r" \d+(?:\.\d+)?(?:(?: to| and|,) \d+(?:\.\d+)?)*",
    re.DOTALL | re.IGNORECASE,
)
QUOTE = re.compile(
    rf"between (?P<low>{NUMBER}) and (?P<high>{NUMBER})"
    r"|(?:(?P<loose>about|roughly|around|near|nearly|close to|almost|some|approx) "
    r"|(?P<under>below|under|less than|at most) |(?P<over>above|over|more than|at least) )?"
    rf"(?P<number>{NUMBER})",
    re.IGNORECASE,
)


def tags(cell):
    return cell.metadata.get("tags", [])


def parts(notebook):
    """The cells of the lesson, and of each part after it, by name."""
    found = {}
    name = "Lesson"
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            name = next((part for part in PARTS if cell.source.startswith(f"## {part}")), name)
        found.setdefault(name, []).append(cell)
    return found


def lesson_code(notebook):
    """Without the parameters and the imports."""
    return [cell.source for cell in parts(notebook)["Lesson"] if cell.cell_type == "code"][2:]


def _value(text):
    """A quoted number, and one unit in its last digit."""
    digits, _, exponent = text.rstrip("%").replace(",", "").partition("e")
    scale = 10.0 ** int(exponent or 0) / (100 if text.endswith("%") else 1)
    return float(digits) * scale, 10.0 ** -len(digits.partition(".")[2]) * scale


def _numbers(text):
    return re.findall(NUMBER, re.sub(r"(?<=\d)_(?=\d)", "", text.replace("−", "-")))


def _shown(cell):
    outputs = [output.get("text") or output.data.get("text/plain", "") for output in cell.outputs]
    return _numbers("\n".join([cell.source, *outputs]))


def _agrees(quote, numbers):
    values = [_value(each)[0] for each in numbers if each.endswith("%") or not quote[0].endswith("%")]
    if quote["low"]:
        return any(_value(quote["low"])[0] <= value <= _value(quote["high"])[0] for value in values)
    number, unit = _value(quote["number"])
    if number > 0:  # words, or a formula, may carry the sign
        values = [abs(value) for value in values]
    if quote["under"]:
        return any(number / 10 <= value <= number for value in values)
    if quote["over"]:
        return any(number <= value <= number * 10 for value in values)
    slack = max(unit, abs(number) / 10) if quote["loose"] else unit / 2
    return any(abs(value - number) <= slack * (1 + 1e-9) for value in values)


def _quotes(markdown):
    """Each number that needs support, with its sentence."""
    text = re.sub(r"[*$]|\\(?=%|approx)", "", NOT_READ.sub(" ", markdown)).replace("−", "-")
    for sentence in re.split(r"(?<=[.?!])\s+|\n", text):
        for quote in QUOTE.finditer(sentence):
            number = quote["number"] or ""
            is_customary = number in CUSTOMARY and not quote["loose"]
            if not is_customary and not re.fullmatch(r"-?\d", number):
                yield quote, sentence


def numbers_without_support(markdown, cells):
    """The numbers in a text that none of these cells shows."""
    shown = [value for cell in cells if cell.cell_type == "code" for value in _shown(cell)]
    return [quote[0] for quote, _ in _quotes(markdown) if not _agrees(quote, shown)]


def _printed(notebook):
    paper = re.search(r"paper=(\d+)", "\n".join(cell.source for cell in notebook.cells))
    if not paper:
        return []
    published = Path(__file__).parent.parent / f"data/published/paper{paper[1]}.csv"
    return _numbers(" ".join(pd.read_csv(published, dtype=str).printed))


def unsupported_numbers(notebook):
    """The numbers in the prose of the lesson and the exercises that no output bears out."""
    sections = [[]]
    for cell in (cell for name in ("Lesson", "Exercises") for cell in parts(notebook)[name]):
        if "exhibits" in tags(cell):  # test_exhibits.py reads it
            continue
        if cell.cell_type == "markdown" and (cell.source.startswith("#") or "exercise" in tags(cell)):
            just_before = [each for each in sections[-1][-1:] if each.cell_type == "code"]
            sections.append(just_before)
        sections[-1].append(cell)
    printed = _printed(notebook)
    quoted = set()
    faults = []
    for cells in [*sections[2:], sections[1]]:  # last, so that the opening may quote any section
        shown = [value for cell in cells if cell.cell_type == "code" for value in _shown(cell)]
        prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        for quote, sentence in _quotes(prose):
            of_the_paper = re.search(r"paper|print|author", sentence) and _agrees(quote, printed)
            if _agrees(quote, shown) or of_the_paper:
                quoted.add(quote["number"] or quote[0].lower())
            elif (quote["number"] or quote[0].lower()) not in quoted:
                faults.append(f"{quote[0]!r} in: {sentence}")
    return faults
