"""The transcription, the tolerance rule, and the files that are made from the notebooks."""

import re

import numpy as np
import pandas as pd
import pytest

from laplace_lib.command.runner import find_notebooks, read_notebook
from laplace_lib.notebook import Simulated
from laplace_lib.notebook.ledger import Entry, Ledger, Rounded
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
    assert within[plain.verdict == "reproduced"].all()
    alone = plain[within & (plain.verdict != "reproduced")]  # these fall with their table
    assert (
        alone.groupby(["paper", "item"]).size().index.get_level_values("item").str.startswith("Table")
    ).all()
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
        ("0.50", Rounded(0.54, 0.505, 0.55), 0.01 + 0.035, True),
        ("0.50", Rounded(0.54, 0.53, 0.60), 0.01 + 0.01, False),  # the far side of the range is no help
        ("50%", Rounded(0.46, 0.45, 0.495), 1 + 3.5, True),
    ],
)
def test_the_tolerance_rule(printed, result, tolerance, within):
    assert Entry(printed, paper_replications=100).judge(result)[1:3] == (
        pytest.approx(tolerance, abs=0, rel=1e-9),
        within,
    )


def test_the_range_of_a_value_comes_from_the_digits_of_its_inputs():
    ledger = Ledger(5)
    statistic = ("Table 6", "M1", "CL K-S")  # 0.0424
    pvalue = ("Table 6", "M1", "CL p")  # 7.1e-11
    ratio = ledger.from_printed(lambda above, below: above / below, statistic, pvalue)
    assert ratio == pytest.approx((0.0424 / 7.1e-11, 0.04235 / 7.15e-11, 0.04245 / 7.05e-11))


def test_a_value_from_printed_inputs_is_recorded_with_their_rounding():
    ledger = Ledger(5)
    tenfold = ledger.from_printed(lambda gap: 10 * gap - 0.1222, ("Table 6", "F1", "MCL K-S"))  # 0.0250
    ledger.check("Table 6", {("F1", "MCL p"): tenfold, ("F2", "MCL p"): tenfold}, basis="printed_inputs")
    assert ledger.rows().verdict.tolist() == ["reproduced", "differs"]  # 0.1274 and 0.0062
    assert ledger.rows().tolerance.tolist() == [0.0006, 0.0006]
    assert ledger.results["Table 6"]["F1", "MCL p"] == pytest.approx(0.1278)


def test_a_printed_bound_is_no_input():
    ledger = Ledger(None)
    ledger.entries["Tests"] = {("A", "p"): Entry("< 0.01")}
    with pytest.raises(ValueError, match="is a bound"):
        ledger.from_printed(float, ("Tests", "A", "p"))


def test_a_departure_explains_only_what_it_brings_back():
    ledger = Ledger(1)
    ledger.check("Flood example", {"mu": 11.75, "alpha": 1, "beta": 1})
    ledger.explain("Flood example", {"mu": 0, "alpha": 4.4654, "beta": 3}, "Otherwise", basis="conjecture")
    assert ledger.rows().verdict.tolist() == ["reproduced", "explained", "differs"]
    assert ledger.rows().computed.tolist() == [11.75, 1, 1]
    assert ledger.rows().basis.tolist() == ["as_described", "conjecture", ""]


def test_every_verdict_has_a_basis_that_goes_with_it():
    allowed = {
        "reproduced": {"as_described", "printed_inputs"},
        "explained": {"departure", "conjecture", "printed_inputs"},
        "differs": {"", "printed_inputs"},
        "not_checkable": {""},
    }
    for verdict, bases in LEDGER.basis.fillna("").groupby(LEDGER.verdict):
        assert set(bases) <= allowed[verdict]


def simulated_table(ledger, seed, shift, item="Table 1"):
    """The printed numbers with the noise of two simulations, moved by `shift` standard errors."""
    rng = np.random.default_rng(seed)
    se = 0.05
    return {
        key: Simulated(entry.number + se * 2**0.5 * (rng.normal() + shift), se, 1000)
        for key, entry in ledger.entries[item].items()
    }


@pytest.mark.parametrize("seed", range(20))
def test_a_table_is_judged_whole(seed):
    ledger = Ledger(2)
    ledger.check("Table 1", simulated_table(ledger, seed, 0), 1000)
    assert (ledger.rows().verdict == "reproduced").mean() > 0.98
    ledger.check("Table 1", simulated_table(ledger, seed, 2), 1000)
    rows = ledger.rows()
    assert ((rows.printed.astype(float) - rows.computed).abs() <= rows.tolerance).mean() > 0.9
    assert set(rows.verdict) == {"differs"} and rows.note.str.contains("fails as a whole").all()
    assert ledger.table_score("Table 1").described == pytest.approx(5**0.5, abs=0.4)


def test_a_departure_must_bring_back_the_whole_table():
    ledger = Ledger(2)
    ledger.check("Table 1", simulated_table(ledger, 0, 2), 1000)
    ledger.explain("Table 1", simulated_table(ledger, 1, -2), "A wrong guess", basis="conjecture")
    assert set(ledger.rows().verdict) == {"differs"}
    ledger.explain("Table 1", simulated_table(ledger, 2, 0), "A right one", basis="conjecture")
    assert set(ledger.rows().basis) == {"conjecture"}


def test_a_number_falls_with_the_statistic_that_it_rests_on():
    ledger = Ledger(1)
    ledger.check("Flood example", {"mu": 11.75, "alpha": 1})
    ledger.rests_on("Flood example", {"mu": "alpha"})
    assert ledger.rows().verdict.tolist() == ["differs", "differs"]
