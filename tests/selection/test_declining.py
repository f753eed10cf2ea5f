"""The report recommends nothing that the data do not bear out. Samples are simulated."""

import re
import warnings

import numpy as np
import pytest
from numpy.random import default_rng as rng

import laplace_lib as ll

RATINGS = rng(0).permutation(np.repeat([1, 2, 3, 4, 5, 6], [5, 20, 30, 100, 190, 155]))
SMOOTH = [
    lambda r, n: r.laplace(size=n),
    lambda r, n: r.standard_t(1, n),
    lambda r, n: r.gamma(0.4, 3, n),
    lambda r, n: r.normal(size=n) + 6 * (r.random(n) < 0.4),
]


def awkward(seed):
    """Draw a sample, and spoil it with some of: rounding, a heap, a ceiling and a far value."""
    r = rng(seed)
    n = r.choice([12, 40, 150])
    x = SMOOTH[seed % len(SMOOTH)](r, n)
    if r.random() < 0.5:
        x = np.round(x / r.choice([0.1, 1, 3]))
    if r.random() < 0.5:
        x[r.random(n) < r.choice([0.1, 0.4, 0.8])] = r.choice([0, x[0]])
    if r.random() < 0.2:
        x = x.clip(max=np.quantile(x, 0.8))
    if r.random() < 0.3 or np.ptp(x) == 0:
        x[-1] = r.choice([-50.5, 1e3, 1e7])
    return x


def check_the_advice(x, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", category=DeprecationWarning, module="matplotlib|pyparsing")
        found = ll.report(x, rng=1, **options)
        text = repr(found)
    table = found.quantiles
    assert table["sample"].tolist() == np.quantile(x, [0.01, 0.05, 0.95, 0.99]).tolist()
    assert not re.search(r"\bnan\b|∞|\binf\b", text)
    if found.choice is None:
        assert "Use the" not in text and table[["estimate", "low", "high"]].isna().all(axis=None)
        return found
    assert ((table.low <= table.estimate) & (table.estimate <= table.high)).all()
    assert (table.estimate - np.median(x)).abs().max() <= 6 * np.ptp(x)
    names = {}
    exec(re.search(r"^.*; model = .*$", text, re.M)[0], names)
    step = np.diff(np.unique(x)).min()
    beyond = max(names["model"].cdf(x.min() - step), names["model"].sf(x.max() + step))
    assert (1 - beyond) ** x.size > 0.005 or beyond < 0.011
    return found


@pytest.mark.parametrize("seed", range(16))
def test_awkward_samples_get_no_crash_no_raw_warning_and_no_wild_advice(seed):
    check_the_advice(awkward(seed), n_resamples=19, level=0.06)


def test_counts_get_no_heavy_tailed_model():
    x = rng(11).negative_binomial(0.4, 0.044, 53)
    assert check_the_advice(x, families=["student_t", "laplace"], heap=None, n_resamples=99).choice is None


@pytest.mark.parametrize("x", [RATINGS, rng(0).integers(0, 2, 100)])
def test_a_few_values_get_their_shares_and_no_model(x):
    found = check_the_advice(x, families=["normal", "skew_laplace", "beta_laplace"], n_resamples=99)
    assert found.choice is None and f"only {np.unique(x).size} different values" in found.conclusion
    assert f"{np.mean(x == x.max()):.1%}" in repr(found) and "e+" not in repr(found)


def test_a_far_value_off_the_grid_gets_a_report_that_names_it():
    x = np.r_[np.round(rng(0).laplace(size=200)), 2500.5]
    assert "2,500.5" in check_the_advice(x, families=["laplace", "normal"], n_resamples=99).conclusion


def test_ordinary_samples_are_not_declined():
    r = rng(0)
    for n in (10, 30, 300) * 5:
        found = ll.report(r.laplace(size=n), families="laplace", n_resamples=99, dependence="none", rng=1)
        assert (found.choice == "laplace") == (found.table.verdict.iloc[0] == "not rejected")
