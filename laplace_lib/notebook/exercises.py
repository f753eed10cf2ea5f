"""Tell a student whether an answer is right, without showing the right one."""

import base64
import json
import reprlib
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array

FOUR_DIGITS = 5e-4
ZERO_TOLERANCE = 1e-12  # for an answer of 0, which has no digits
MOST_QUOTED = 4


def seal(answer: ArrayLike) -> str:
    """Return text for `check` that holds the answer. It stops a glance, and is no secret."""
    return base64.b64encode(json.dumps(np.asarray(answer, float).tolist()).encode()).decode()


def _shape_in_words(shape: tuple[int, ...]) -> str:
    if not shape:
        return "one number"
    return f"{shape[0]} numbers" if len(shape) == 1 else f"an array of shape {shape}"


def _on_the_misses(numbers: Array, is_off: Array) -> str:
    """Quote the student's numbers that are off, each with its place."""
    if numbers.size == 1:
        return f"wrong; you have {numbers.item():.6g}"
    places = np.argwhere(is_off)
    misses = [
        f"{numbers[tuple(place)]:.6g} at index {', '.join(map(str, place))}" for place in places[:MOST_QUOTED]
    ]
    more = f", and {len(places) - MOST_QUOTED} more" if len(places) > MOST_QUOTED else ""
    verb = "is" if len(places) == 1 else "are"
    return f"wrong; {len(places)} of your {numbers.size} numbers {verb} off: {'; '.join(misses)}{more}"


def _verdict(attempt: Callable[[], ArrayLike], expected: Array, within: ArrayLike | None) -> str:
    try:
        answer = attempt()
    except NotImplementedError:
        return "not answered yet"
    if answer is None:
        return "not answered yet; the function returns nothing"
    wanted = f"wrong; the answer should be {_shape_in_words(expected.shape)}"
    try:
        numbers = np.asarray(answer, float)
    except (TypeError, ValueError):
        return f"{wanted}, and you have {reprlib.repr(answer)}"
    if numbers.squeeze().shape != expected.squeeze().shape:
        return f"{wanted}, and you have {_shape_in_words(numbers.shape)}"
    numbers = numbers.reshape(expected.shape)
    tolerance = FOUR_DIGITS * np.abs(expected) + ZERO_TOLERANCE if within is None else within
    is_close = np.abs(numbers - expected) <= tolerance
    is_rounded = (numbers != 0) & (numbers == np.round(expected, 4))
    is_off = ~(is_close | is_rounded)
    return _on_the_misses(numbers, is_off) if is_off.any() else "right"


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
        The largest error that passes. By default the first four digits must be right. The right answer
        rounded to four decimals passes too.

    Examples
    --------
    >>> check(lambda: 22 / 7, seal(np.pi), within=0.01)
    Check: right.
    """
    right = json.loads(base64.b64decode(expected)) if isinstance(expected, str) else expected
    print(f"Check: {_verdict(attempt, np.asarray(right, float), within)}.")
