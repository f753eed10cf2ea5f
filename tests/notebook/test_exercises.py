"""What a check tells a student."""

import numpy as np
import pandas as pd
import pytest

from laplace_lib.notebook import check
from laplace_lib.notebook.exercises import seal


def stub():
    raise NotImplementedError


@pytest.mark.parametrize(
    "attempt, expected, within, verdict",
    [
        (stub, 1.234, None, "not answered yet"),
        (lambda: None, 1.234, None, "not answered yet; the function returns nothing"),
        (lambda: 1.2341, 1.234, None, "right"),
        (lambda: np.array([1.234]), 1.234, None, "right"),
        (lambda: 1.24, 1.234, None, "wrong; you have 1.24"),
        (lambda: 1.24, 1.234, 0.01, "right"),
        (lambda: np.nan, 1.234, 9, "wrong; you have nan"),
        (lambda: "much", 1.234, None, "wrong; the answer should be one number, and you have 'much'"),
        (
            lambda: 1.234,
            [1.234, 1.234],
            None,
            "wrong; the answer should be 2 numbers, and you have one number",
        ),
        (lambda: 0.0123, 0.01234, None, "right"),
        (lambda: 0, 0.00001234, None, "wrong; you have 0"),
        (lambda: pd.Series([1.3, 57]), [1.234, 56.78], [0.1, 1], "right"),
        (lambda: (1.3, 57), [1.234, 56.78], [1, 0.1], "wrong; 1 of your 2 numbers is off: 57 at index 1"),
    ],
)
def test_the_verdict_never_shows_the_answer(attempt, expected, within, verdict, capsys):
    check(attempt, seal(expected), within=within)
    assert capsys.readouterr().out == f"Check: {verdict}.\n"
    assert "234" not in seal(expected)


def test_a_students_own_error_reaches_them():
    with pytest.raises(ZeroDivisionError):
        check(lambda: 1 / 0, 1)
