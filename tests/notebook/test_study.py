"""The settings of "Your study", its conclusion, and a record that stays the paper's."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import laplace_lib as ll
from laplace_lib.notebook import Run, Simulated, study
from laplace_lib.notebook.alternatives import parse_alternatives
from laplace_lib.notebook.parameters import converted


@pytest.fixture
def start():
    def run(paper, **given):
        defaults = {"seed": 1, "level": 0.05, "n_resamples": 19, "n_jobs": 1}
        return Run(defaults | given, paper, knobs=["sample_sizes"])

    with plt.rc_context():
        yield run


@pytest.mark.parametrize(
    "given",
    [
        "norm, t(3), skew_laplace(1, 2, loc=-1)",
        "[norm,t( 3 ),skew_laplace(1,2,loc=-1)]",
        "['norm', 't(3)', 'skew_laplace(1, 2, loc=-1)']",
        ["norm", "t(3)", "skew_laplace(1, 2, loc=-1)"],
    ],
)
def test_every_form_of_the_alternatives(given):
    laws = parse_alternatives(given)
    assert list(laws) == ["norm", "t(3)", "skew_laplace(1, 2, loc=-1)"]
    assert [law.var() for law in laws.values()] == pytest.approx([1, 3, 5])
    assert parse_alternatives(laws) == laws


@pytest.mark.parametrize(
    "given, message",
    [
        ("nrom", "did you mean 'norm'"),
        ("poisson(3)", "no continuous distribution"),
        ("t", "t takes df"),
        ("norm(1, 2, 3)", "wrong arguments"),
        ("t(-1)", "outside its range"),
        ("norm(0, 0)", "outside its range"),
        ("t(1e999)", "no number"),
        ("t(True)", "no number"),
        ("t(1 + x)", "no number"),
        ("t(open('made', 'w'))", "no number"),
        ("stats.norm", "names of distributions"),
        ("norm] + [t(3)", "names of distributions"),
        ("t(3", "names of distributions"),
        ("", "names of distributions"),
        (3, "names of distributions"),
    ],
)
def test_bad_alternatives_are_refused(given, message):
    with pytest.raises(ValueError, match=message):
        converted({"alternatives": given})


def test_the_truth_is_a_pair_in_its_order():
    assert converted({"truth": "5,0.5"})["truth"] == converted({"truth": (5, 0.5)})["truth"] == [5, 0.5]
    for given in ("5", "1,2,3", "5,0", "a,b"):
        with pytest.raises(ValueError, match="truth"):
            converted({"truth": given})


@pytest.mark.parametrize(
    "law, rates, expected",
    [
        ("norm", [0.30, 0.27], "**a leads**"),
        ("norm", [0.30, 0.275], "no clear leader; a, b"),
        ("norm", [0.07, 0.01], "no test rejects clearly"),
        ("laplace", [0.07, 0.03], "none is clearly off"),
        ("laplace", [0.05, 0.09], "missed by b"),
    ],
)
def test_no_lead_is_claimed_within_the_noise(law, rates, expected):
    columns = {"alternative": law, "n": 20, "statistic": ["a", "b"], "power": rates, "standard_error": 0.01}
    assert expected in study.conclusion(pd.DataFrame(columns), 0.05, ["laplace"])


@pytest.mark.parametrize("transform", ["none", "log_diff"])
def test_one_currency_comes_in_time_order(start, transform):
    rates = ll.datasets.load("exchange_rates").query("currency == 'SEK'").sort_values("year").per_usd
    expected = rates if transform == "none" else np.diff(np.log(rates))
    run = start(5, data="exchange_rates", column="sek", transform=transform)
    np.testing.assert_allclose(run.groups[""], expected)


def test_pooled_currencies_advise_the_column(start, capsys):
    start(5, data="exchange_rates").describe_data()
    assert "set column to one of CZK" in capsys.readouterr().out
    with pytest.raises(ValueError, match="choose from CZK"):
        start(5, data="exchange_rates", column="EUR")


def test_a_part_of_a_table_earns_no_miss(start):
    far_off = {(5, level): Simulated(9, 0.01, 10_000) for level in (0.01, 0.05, 0.1)}
    for sizes, verdicts in ((None, ["differs"] * 3), (5, [])):
        ledger = start(3, sample_sizes=sizes).ledger
        ledger.check("Table 1", far_off, 10_000)
        assert ledger.rows().verdict.tolist() == verdicts


@pytest.mark.parametrize("replications, warnings", [(None, 0), (10_000, 0), (200, 3)])
def test_a_lighter_run_says_that_it_is_too_coarse(start, replications, warnings, capsys):
    run = start(3, replications=replications, level=0.1)
    run.open_record(10_000)
    run.ledger.check("Table 1", {(5, 0.05): Simulated(0.33, 0.01, 200)}, 10_000)
    run.show("Table 1")
    run.finish()
    shown = capsys.readouterr().out
    assert shown.count("too coarse to judge") == 2 * warnings  # each is in Markdown and as text
    assert "does not follow `level` = 0.1" in shown
