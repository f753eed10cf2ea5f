"""The transcription, the tolerance rule, and the files that are made from the notebooks."""

import re

import pandas as pd
import pytest

from laplace_lib.notebook import Simulated
from laplace_lib.notebook.ledger import Entry, Ledger
from laplace_lib.notebook.runner import find_notebooks, read_notebook
from tools import refresh

KEY = ["paper", "item", "row", "column", "printed"]
LEDGER = pd.read_csv(refresh.ROOT / "docs/ledger.csv", dtype=dict.fromkeys(KEY, str))
PUBLISHED = pd.concat(
    pd.read_csv(refresh.ROOT / f"data/published/paper{n}.csv", dtype=str).assign(paper=str(n))
    for n in refresh.PAPERS
)


def test_every_published_number_has_exactly_one_row():
    assert not PUBLISHED.duplicated(KEY[:4]).any()
    assert sorted(map(tuple, LEDGER[KEY].to_numpy())) == sorted(map(tuple, PUBLISHED[KEY].to_numpy()))


def test_derived_files_agree_with_the_notebooks():
    derived = refresh.derived_files({path.name: read_notebook(path) for path in find_notebooks()})
    assert [path.name for path, content in derived.items() if path.read_bytes() != content] == []


def test_verdicts_follow_from_the_columns_and_misses_have_notes():
    plain = LEDGER[~LEDGER.printed.str.contains("[<>]") & (LEDGER.verdict != "not_checkable")]
    within = (plain.printed.str.rstrip("%").astype(float) - plain.computed).abs() <= plain.tolerance * (
        1 + 1e-9
    )
    assert (within == (plain.verdict == "reproduced")).all()
    misses = LEDGER[LEDGER.verdict != "reproduced"]
    assert misses.note.notna().all() and not misses.note.str.contains("No cause").any()


@pytest.mark.parametrize("paper", refresh.PAPERS)
def test_transcription_against_the_paper(reference, paper):
    """Each row of a table stands in one line of the paper, and no decimal in a paper's table is left out."""
    text = next(reference("papers").glob(f"{paper}-*")).read_text("utf-8").replace("−", "-")
    lines = [re.findall(r"-?\d*\.?\d+(?:e-\d+)?", line) for line in text.splitlines()]
    rows = PUBLISHED[PUBLISHED.paper == str(paper)].assign(digits=lambda t: t.printed.str.strip("<> %"))
    assert set(rows.digits) <= {number for line in lines for number in line}

    def in_order(numbers, line):
        rest = iter(line)
        return all(number in rest for number in numbers)

    for (item, row), numbers in rows[rows.item.str.startswith("Table")].groupby(["item", "row"]).digits:
        if (paper, item) != (5, "Table 3"):  # which the paper prints the other way round
            assert any(in_order(numbers, line) for line in lines), (item, row)
    inputs = {
        "0.2",
        "0.5",
        "1.0",
        "1.5",
        "1.8",
        "2.0",
        "0.0",
        *rows.column,
        *rows.row.str.lstrip("±"),
        "0.10",
        "0.025",
        "0.05",
        "0.01",
    }
    inputs |= set(pd.read_csv(refresh.ROOT / "data/bmi.csv").bmi.map("{:.2f}".format))
    tabled = {
        n
        for line, numbers in zip(text.splitlines(), lines)
        if line.count("\t") > 1
        for n in numbers
        if "." in n
    }
    assert tabled - set(rows.digits) - inputs == set()


@pytest.mark.parametrize(
    "printed, result, tolerance, within",
    [
        (".097", 0.0979, 0.001, True),
        (".097", 0.0981, 0.001, False),
        ("7.1e-11", 6.9e-11, 1e-12, False),
        ("> 0.50", 0.9, 0.01, True),
        ("< 0.01", 0.3, 0.01, False),
        ("0.050", float("nan"), 0.001, False),
        ("0.050", Simulated(0.06, 0.001, 300), 0.001 + 4 * 0.002, False),
        ("63%", Simulated(0.68, 0.005, 300), 1 + 4 * 1, True),
    ],
)
def test_the_tolerance_rule(printed, result, tolerance, within):
    assert Entry(printed, paper_replications=100).judge(result)[1:] == (
        pytest.approx(tolerance, abs=0, rel=1e-9),
        within,
    )


def test_a_departure_explains_only_what_it_brings_back():
    ledger = Ledger(1)
    ledger.check("Flood example", {"mu": 11.75, "alpha": 1, "beta": 1})
    ledger.explain("Flood example", {"mu": 0, "alpha": 4.4654, "beta": 3}, "Otherwise")
    assert ledger.rows().verdict.tolist() == ["reproduced", "explained", "differs"]
    assert ledger.rows().computed.tolist() == [11.75, 1, 1]
