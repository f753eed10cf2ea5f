"""Text, tables and figures for a notebook's reader, and the same as files."""

import re
from collections.abc import Iterable
from html import escape
from numbers import Integral, Real
from typing import Any

import pandas as pd
from IPython.display import display

from ..gof.testing import GoodnessOfFit

NO_MATHS = "tex2jax_ignore mathjax_ignore"  # named here, as the classes that pandas adds vary by version


class Bold(str):
    """The text of a table's cell that is to stand out."""


def markdown(text: str) -> dict[str, str]:
    return {"text/markdown": text, "text/plain": text}


def say(text: str) -> None:
    """Show a sentence, written in Markdown, that was computed from results."""
    display(markdown(text), raw=True)


def literal(text: object) -> str:
    """Return the user's text as a Markdown code span, in which nothing is markup or mathematics."""
    flat = " ".join(str(text).split()) or " "
    fence = "`" * (1 + max(map(len, re.findall("`+", flat)), default=0))
    return f"{fence} {flat} {fence}" if "`" in flat else f"{fence}{flat}{fence}"


def remarks(lines: Iterable[str]) -> None:
    """Show plain sentences as a list; nothing, if there are none."""
    if lines := list(lines):
        items = "".join(f"<li>{escape(line)}</li>" for line in lines)
        html = f'<ul class="{NO_MATHS}">{items}</ul>'
        display({"text/html": html, "text/plain": "\n".join(lines)}, raw=True)


def p_value(test: GoodnessOfFit) -> str:
    """Return a phrase such as "p = 0.07", or "p ≤ 0.0001" if the test could give nothing smaller."""
    phrase = f"p {'≤' if test.at_floor else '='} {test.pvalue:.2g}"
    return f"{phrase}, which ignores the dependence" if test.dependence.ignored else phrase


def formatted(value: Any, spec: str) -> str:
    """Format a cell with fixed digits, so that no floating-point dust or minus zero is stored."""
    if isinstance(value, bool) or not isinstance(value, Real):
        return "" if value is None else str(value)
    return "" if pd.isna(value) else str(value) if isinstance(value, Integral) else format(value, "z" + spec)


def _as_html(value: Any, spec: str) -> str:
    text = escape(formatted(value, spec), quote=False)
    return f"<b>{text}</b>" if isinstance(value, Bold) else text


def show_table(table: pd.DataFrame, spec: str = ".4g", *, fold: bool = False) -> None:
    if pd.api.types.is_integer_dtype(table.columns):  # pandas's versions pad such headings differently
        table = table.set_axis(table.columns.astype(str), axis="columns")
    plain = table.map(lambda value: f"*{value}*" if isinstance(value, Bold) else formatted(value, spec))
    # pandas escapes the labels only along with the cells, so these are put in afterwards.
    cells = [_as_html(value, spec) for row in table.itertuples(index=False) for value in row]
    places = pd.DataFrame("?", table.index, table.columns)
    with pd.option_context("display.max_colwidth", None, "display.html.use_mathjax", True):
        before, *after = places.to_html(border=0, classes=NO_MATHS).split("<td>?")
        text = plain.to_string()
    html = before + "".join(f"<td>{cell}{rest}" for cell, rest in zip(cells, after))
    if fold:
        html = f"<details><summary>Show the table ({len(table)} rows)</summary>{html}</details>"
    display({"text/html": html, "text/plain": text}, raw=True)
