"""Each notebook's "Your study" at other settings, against a simulation that uses nothing of the library."""

import numpy as np
import pandas as pd
import pytest
from running import shown
from scipy import special, stats

from laplace_lib.command.parts import read_parts
from laplace_lib.command.runner import execute_all, find_notebooks, ledger_lines

N = 25
LEVEL = 0.1
DELTA = 0.6


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    settings = {
        "alternatives": "uniform, t(3)",
        "sample_sizes": str(N),
        "level": str(LEVEL),
        "truth": "3,0.5",
    }
    settings |= {
        "delta": str(DELTA),
        "replications": "3000",
        "n_resamples": "2999",
        "output_dir": str(folder),
    }
    notebooks = execute_all(read_parts(find_notebooks(list("12345")), ["study"]), settings)
    assert all("**Conclusion" in shown(each) and not ledger_lines(each) for each in notebooks.values())
    return {number: pd.read_csv(folder / f"0{number}_study.csv") for number in range(1, 6)}


def skew_fit(x):
    """By trying each value as the peak."""
    gaps = x[:, None, :] - x[:, :, None]
    below = np.maximum(-gaps, 0).mean(axis=-1)
    above = np.maximum(gaps, 0).mean(axis=-1)
    peak = np.argmin(np.sqrt(below) + np.sqrt(above), axis=1)[:, None]
    mu, below, above = (np.take_along_axis(each, peak, 1) for each in (x, below, above))
    return mu, below + np.sqrt(below * above), above + np.sqrt(below * above)


def cvm(x, mu, alpha, beta):
    left = alpha * np.exp(-abs(x - mu) / alpha) / (alpha + beta)
    right = 1 - beta * np.exp(-abs(x - mu) / beta) / (alpha + beta)
    return ((np.where(x < mu, left, right) - (np.arange(N) + 0.5) / N) ** 2).sum(axis=1)


def dbelr(x, mu, alpha, beta):
    loglik = (-abs(x - mu) / np.where(x < mu, alpha, beta) - np.log(alpha + beta)).sum(axis=1)
    j = np.arange(N)
    spacings = {m: x[:, np.minimum(j + m, N - 1)] - x[:, np.maximum(j - m, 0)] for m in j[1:] if m < N**DELTA}
    return np.min([np.log(2 * m / (N * each)).sum(axis=1) for m, each in spacings.items()], axis=0) - loglik


def inside(x):
    """Sorted samples and their fits, less the few fits on the boundary."""
    x = np.sort(x)
    fit = skew_fit(x)
    kept = (fit[1] * fit[2] > 0)[:, 0]
    return [each[kept] for each in (x, *fit)]


@pytest.mark.parametrize("number, statistic", [(1, cvm), (2, dbelr), (2, cvm)])
def test_the_skew_laplaces_powers(studies, number, statistic):
    """Each sample gives one resample from its own fit, and their statistics are pooled."""
    rng = np.random.default_rng(1)
    x, mu, alpha, beta = inside(rng.standard_t(3, (12_000, N)))
    resamples = beta * rng.exponential(size=x.shape) - alpha * rng.exponential(size=x.shape)
    critical = np.quantile(statistic(*inside(resamples)), 1 - LEVEL)
    row = studies[number].set_index(["alternative", "statistic"]).loc["t(3)", statistic.__name__]
    assert (row.n, row.level) == (N, LEVEL)
    expected = np.mean(statistic(x, mu, alpha, beta) > critical)
    assert row.power == pytest.approx(expected, abs=4 * row.standard_error)


def da(x):
    distances = abs(x - np.median(x))
    w = (distances[:, None] / (distances[:, None] + distances + np.eye(N)))[~np.eye(N, dtype=bool)]
    grid = np.linspace(0, 1, 41)
    width = 1.06 * w.std(ddof=1) * w.size**-0.2
    density = np.exp(-(((grid[:, None] - w) / width) ** 2) / 2).mean(axis=1) / (width * np.sqrt(2 * np.pi))
    return np.mean(abs(w * np.interp(w, grid, density) - w))


def test_das_power(studies):
    rng = np.random.default_rng(1)
    critical = np.quantile([da(x) for x in rng.laplace(size=(3000, N))], 1 - LEVEL)
    expected = np.mean([da(x) > critical for x in rng.uniform(size=(3000, N))])
    assert list(studies[3]) == ["alternative", "n", "statistic", "level", "power", "standard_error"]
    row = studies[3].set_index(["alternative", "statistic"]).loc["uniform", "da"]
    assert row.power == pytest.approx(expected, abs=4 * 2**0.5 * row.standard_error)


def test_the_beta_laplaces_series(studies):
    table = studies[4].set_index("quantity")
    probability = special.betainc(3, 0.5, stats.laplace.cdf(1))
    mean = stats.beta(0.5, 3).expect(stats.laplace.isf)
    for method in ("series", "quadrature"):
        assert table[method][["P(X ≤ 1)", "E(X)"]].tolist() == pytest.approx([probability, mean], rel=1e-6)


def test_the_modified_laplaces_errors(studies):
    rng = np.random.default_rng(1)
    tails = rng.exponential(size=(3000, N))
    x = 3 + 0.5 * np.choose(rng.integers(3, size=tails.shape), [-tails, rng.random(tails.shape), 1 + tails])
    sigmas = np.linspace(0.15, 1, 86)[:, None, None]
    pooled = np.concatenate([x + 0 * sigmas, x - sigmas], axis=-1)
    thetas = np.median(pooled, axis=-1, keepdims=True)
    best = np.argmin(N * np.log(sigmas) + abs(pooled - thetas).sum(-1, keepdims=True) / (2 * sigmas), axis=0)
    estimates = {"theta": np.take_along_axis(thetas, best[None], 0), "sigma": sigmas.ravel()[best]}
    for row, truth in zip(studies[5].itertuples(), (3, 0.5)):
        own = estimates[row.parameter]
        assert row.mean == pytest.approx(own.mean(), abs=4 * 2**0.5 * row.mean_error)
        assert row.mse == pytest.approx(np.mean((own - truth) ** 2), abs=4 * 2**0.5 * row.mse_error)
