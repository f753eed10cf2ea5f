"""Tell a student whether an answer is right, without showing the right one."""

import base64
import json
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

FOUR_DIGITS = 5e-4
DUST = 1e-12


def seal(answer: ArrayLike) -> str:
    """Return text for `check` that holds the answer. It stops a glance, and is no secret."""
    return base64.b64encode(json.dumps(np.asarray(answer, float).tolist()).encode()).decode()


def _shape_in_words(shape: tuple[int, ...]) -> str:
    if not shape:
        return "one number"
    return f"{shape[0]} numbers" if len(shape) == 1 else f"an array of shape {shape}"


def _verdict(attempt: Callable[[], ArrayLike], expected: ArrayLike, within: ArrayLike | None) -> str:
    try:
        answer = attempt()
    except NotImplementedError:
        return "not answered yet"
    if answer is None:
        return "not answered yet; the function returns nothing"
    shape = np.shape(expected)
    try:
        numbers = np.asarray(answer, float)
    except (TypeError, ValueError):
        numbers = None
    if numbers is None or numbers.squeeze().shape != np.squeeze(expected).shape:
        return f"wrong; the answer should be {_shape_in_words(shape)}"
    tolerance = FOUR_DIGITS * np.abs(expected) + DUST if within is None else within
    return "right" if np.all(np.abs(numbers.reshape(shape) - expected) <= tolerance) else "wrong; try again"


def check(
    attempt: Callable[[], ArrayLike], expected: ArrayLike | str, *, within: ArrayLike | None = None
) -> None:
    """Print whether an answer is right, wrong or not there yet.

    Parameters
    ----------
    attempt : callable
        Takes no arguments, and returns the student's number or numbers. A stub raises NotImplementedError.
    expected : array_like or str
        The right answer, or what `seal` made of it.
    within : array_like, optional
        The largest error that passes. By default the first four digits must be right.

    Examples
    --------
    >>> check(lambda: 22 / 7, seal(np.pi), within=0.01)
    Check: right.
    """
    right = json.loads(base64.b64decode(expected)) if isinstance(expected, str) else expected
    print(f"Check: {_verdict(attempt, np.asarray(right, float), within)}.")
