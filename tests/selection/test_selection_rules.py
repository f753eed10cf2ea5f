"""Single rules of the ranking and its quantiles, on stand-ins whose figures are set by hand."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from laplace_lib.families import family_named
from laplace_lib.fitting.intervals import Intervals, Method
from laplace_lib.sample.record import Sample
from laplace_lib.selection.candidate import Candidate, Verdict
from laplace_lib.selection.credibility import MassBeyond, Undetermined, doubt_about
from laplace_lib.selection.quantiles import Quantiles
from laplace_lib.selection.ranking import Gap, best_of
from laplace_lib.selection.settings import Settings

COLUMNS = ["estimate", "low", "high"]
SETTINGS = Settings(families=[], seed=1)


def ranks(n, dependence="none"):
    """The numbers from 1 to n, shuffled."""
    return Sample.of(np.random.default_rng(1).permutation(n) + 1.0, None, dependence)


def ranked(aic, n_parameters, *, boundary=False, pointwise_loglik=0, dependence="none"):
    return SimpleNamespace(
        fit=SimpleNamespace(aic=aic, params=range(n_parameters), boundary=boundary),
        sample=ranks(100, dependence),
        pointwise_loglik=pointwise_loglik + np.zeros(100),
    )


@pytest.mark.parametrize(
    "aics, sizes, best",
    [
        ([100, 101.9], [3, 2], 1),
        ([100, 102.1], [3, 2], 0),
        ([100, 101], [2, 2], 0),
        ([100, 101.5, 103], [4, 3, 2], 1),  # within 2 of the lowest, not of its neighbour
    ],
)
def test_the_best_is_the_simplest_within_2_of_the_lowest_aic(aics, sizes, best):
    candidates = list(map(ranked, aics, sizes))
    assert best_of(candidates) is candidates[best]


@pytest.mark.parametrize("lead, best", [(3, 1), (5, 0)])
def test_a_fit_at_a_limit_wins_only_by_two_standard_errors(lead, best):
    differences = np.tile([0.1, -0.1], 50)  # the gap's error is about 2 √100 × 0.1 = 2
    candidates = [ranked(100, 3, boundary=True, pointwise_loglik=differences), ranked(100 + lead, 3)]
    assert best_of(candidates) is candidates[best]


@pytest.mark.parametrize(
    "size, error, is_clear",
    [(9.9, 5, False), (10.1, 5, True), (-10.1, 5, True), (2, 0, False), (2.1, 0, True)],
)
def test_a_gap_is_clear_beyond_two_standard_errors_and_the_price_of_a_parameter(size, error, is_clear):
    assert Gap(size, error).is_clear is is_clear


def test_under_dependence_a_gap_has_the_error_of_block_sums():
    differences = np.repeat([1.0, -1.0], 50)
    sums = np.convolve(differences, np.ones(20), "valid")
    variances = {"none": 100 / 99, "serial": np.mean(sums**2) / 20 / (1 - 20 / 100)}
    for dependence, variance in variances.items():
        one = ranked(103, 2, pointwise_loglik=differences, dependence=dependence)
        gap = Gap.between(one, ranked(100, 2, dependence=dependence))
        assert gap == pytest.approx((3, 2 * np.sqrt(100 * variance)))


@pytest.mark.parametrize(
    "pvalue, at_floor, verdict",
    [
        (1 / 20, True, Verdict.REJECTED),
        (10 / 200, False, Verdict.REJECTED),
        (11 / 200, False, Verdict.PASSES),
        (1 / 10, True, Verdict.UNDECIDED),
    ],
)
def test_a_pvalue_equal_to_the_level_rejects(pvalue, at_floor, verdict):
    candidate = Candidate(family_named("normal"), None, ranks(20), SETTINGS)
    vars(candidate)["test"] = SimpleNamespace(pvalue=pvalue, at_floor=at_floor)
    assert candidate.verdict is verdict


def doubt(n=100, *, mass_above=0, highest_shape=4, method=Method.WALD):
    """Judge a model of the numbers from 1 to n that is sound but for the arguments. Its shape is 2."""
    rows = {"shape": [2, 1, highest_shape], "scale": [1, 0.5, 2], "1%": [1, 0, 2], "99%": [n, n - 1, n + 1]}
    candidate = SimpleNamespace(
        family=family_named("gamma"),
        fit=SimpleNamespace(params={"shape": 2, "scale": 1}),
        sample=ranks(n),
        dist=stats.uniform(1, (n - 1) / (1 - mass_above)),
        intervals_of_the_rest=Intervals(pd.DataFrame(rows, COLUMNS).T, method, ()),
    )
    return doubt_about(candidate)


def test_a_parameter_that_may_be_a_hundred_times_its_estimate_is_undetermined():
    assert doubt(highest_shape=199) is None
    assert doubt(highest_shape=201) == Undetermined("shape")
    assert doubt(highest_shape=np.inf) == Undetermined("shape")
    assert doubt(highest_shape=201, method=Method.LIKELIHOOD_RATIO) is None


@pytest.mark.parametrize("n, allowed, too_much", [(20, 0.2, 0.21), (5000, 0.009, 0.011)])
def test_an_empty_tail_may_hold_what_chance_explains_or_else_one_percent(n, allowed, too_much):
    """Twenty values miss a tail of 20% with the chance 0.8²⁰ = 0.0115, and one of 21% with 0.0090."""
    assert doubt(n, mass_above=allowed) is None
    assert doubt(n, mass_above=too_much) == MassBeyond(pytest.approx(too_much), n, is_above=True)


def quoted(probability, *models):
    """The row for the numbers from 1 to 100, given each model's row. The first model is the choice."""
    ranking = SimpleNamespace(sample=ranks(100), settings=SETTINGS, choice="model 0")
    quantiles = Quantiles(ranking, [probability])
    vars(quantiles)["by_model"] = {
        f"model {index}": pd.DataFrame([row], quantiles.labels, COLUMNS) for index, row in enumerate(models)
    }
    return quantiles.table[COLUMNS].iloc[0].tolist()


def test_a_quantiles_interval_spans_those_of_all_credible_models():
    assert quoted(0.5, (50, 48, 52), (47, 45, 51), (53, 49, 57)) == [50, 45, 57]


def test_the_sample_cuts_off_only_what_it_rules_out_at_a_fiftieth_of_the_level():
    ends = stats.quantile_test(np.arange(1, 101), p=0.5).confidence_interval(0.999)
    assert quoted(0.5, (50, 0, 100)) == [50, *ends]


def test_the_samples_quantile_is_taken_in_from_five_values_beyond_it():
    assert quoted(0.95, (92, 91, 93)) == pytest.approx([92, 91, 1 + 0.95 * 99])
    assert quoted(0.96, (92, 91, 93)) == [92, 91, 93]
