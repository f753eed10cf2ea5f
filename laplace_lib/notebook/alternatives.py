"""Distributions from text such as "norm, t(3)", which is parsed and never evaluated."""

import ast
import difflib
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

from .._checks import is_finite, short_list
from ..families.beta.laplace import beta_laplace
from ..families.beta.normal import beta_normal
from ..families.laplace import laplace
from ..families.modified_laplace import modified_laplace
from ..families.skew_laplace import skew_laplace

LAWS = {name: law for name, law in vars(stats).items() if isinstance(law, stats.rv_continuous)}
LAWS |= {law.name: law for law in (laplace, skew_laplace, modified_laplace, beta_laplace, beta_normal)}
FORM = 'alternatives takes names of distributions with numbers as arguments, such as "norm, t(3)"'


def _number(node: ast.expr) -> float:
    try:
        value = ast.literal_eval(node)
    except (ValueError, TypeError):
        value = None
    if not is_finite(value):
        raise ValueError(f"{FORM}; {ast.unparse(node)} is no number.")
    return value


def _frozen(node: ast.expr) -> Any:
    text = ast.unparse(node)
    call = node if isinstance(node, ast.Call) else ast.Call(node, [], [])
    if not isinstance(call.func, ast.Name):
        raise ValueError(f"{FORM}, not {text!r}.")
    name = call.func.id
    if name not in LAWS:
        hint = "".join(
            f"; did you mean {each!r}?" for each in difflib.get_close_matches(name.lower(), LAWS, 1)
        )
        raise ValueError(f"{name!r} is no continuous distribution of scipy.stats or laplace_lib{hint or '.'}")
    arguments = [_number(each) for each in call.args]
    named = {str(each.arg): _number(each.value) for each in call.keywords}
    try:
        law = LAWS[name](*arguments, **named)
    except TypeError:
        shapes = f"{LAWS[name].shapes}, and then " if LAWS[name].shapes else ""
        raise ValueError(
            f"{text} has the wrong arguments: {name} takes {shapes}loc and scale if you wish."
        ) from None
    with np.errstate(all="ignore"):
        if np.isnan(law.support()).any():
            raise ValueError(f"{text} is no distribution: an argument is outside its range.")
    return law


def parse_alternatives(value: Any, name: str = "alternatives") -> dict[str, Any]:
    """Return frozen distributions by name, from text or a list of texts. A dict of them passes as it is."""
    if isinstance(value, Mapping):
        return dict(value)
    text = ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    try:
        items = ast.parse(f"[{text.strip().strip('[]')}]", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        items = None
    if not isinstance(items, ast.List) or not items.elts:
        raise ValueError(f"{FORM}, not {text!r}.")
    laws: dict[str, Any] = {}
    for item in short_list(items.elts, name):
        if isinstance(item, ast.Constant) and isinstance(item.value, str):  # papermill's text of a list
            laws |= parse_alternatives(item.value)
        else:
            laws[ast.unparse(item)] = _frozen(item)
    return laws
