"""Samples as people pass them, through every public entry."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import laplace_lib as ll

X = np.random.default_rng(0).laplace(size=120)
X[1:] += 0.6 * X[:-1]  # dependent, so that the order of the values matters
FIT = ll.fit(X, "laplace")
BATCH_ENTRIES = {
    "fit": lambda x: ll.fit(x, "laplace").loglik,
    "statistic": lambda x: ll.statistic(x, "laplace", "ad"),
}
SINGLE_ENTRIES = {
    "intervals": lambda x: ll.fit(x, "normal").intervals(rng=0, dependence="serial").to_numpy(),
    "test": lambda x: ll.goodness_of_fit(x, "laplace", dependence="serial").pvalue,
    "compare": lambda x: ll.compare(x, families=["laplace", "normal"], dependence="serial").aic_se.to_numpy(),
    "scipy's fit": ll.laplace.fit,
    "density": lambda x: ll.plots.density(x).patches[0].get_data().values,
    "ecdf": lambda x: ll.plots.ecdf(x).lines[0].get_xdata(),
    "qq": lambda x: ll.plots.qq(x, FIT).lines[-1].get_ydata(),
}
ENTRIES = BATCH_ENTRIES | SINGLE_ENTRIES
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)
def test_a_single_column_is_one_sample_in_its_own_order(entry):
    for column in (X[:, None], pd.DataFrame({"x": X}), X[:, None].tolist(), np.ma.array(X)[:, None]):
        assert np.array_equal(entry(column), entry(X))
    plt.close("all")


@pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)
def test_no_mask_is_lost(entry):
    masked = np.ma.masked_equal(np.r_[X, -9999], -9999)
    for x in (masked, [masked, masked], ([masked],), list(masked), masked[:, None]):
        with pytest.raises(ValueError, match="masked values"):
            entry(x)
    plt.close("all")


@pytest.mark.parametrize("entry", BATCH_ENTRIES.values(), ids=BATCH_ENTRIES)
def test_a_frame_of_several_columns_is_a_batch_of_rows_with_a_warning(entry):
    rows = X.reshape(-1, 6)
    with pytest.warns(UserWarning, match="Each row .* 6 values") as caught:
        assert entry(pd.DataFrame(rows)) == pytest.approx(entry(rows))
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match=r"One sample .* \(20, 6\)"):
        ll.goodness_of_fit(pd.DataFrame(rows), "laplace")


def test_a_fit_keeps_its_own_copy_of_the_series():
    column = X[:, None].copy()
    fit = ll.fit(column, "laplace")
    column[:] = 0
    assert np.array_equal(fit._values, X)
