"""What a notebook stores must not depend on the version of pandas, or its nbval test would."""

import pandas as pd

from laplace_lib.command.markdown import mathml
from laplace_lib.notebook import output


def test_a_table_has_one_form(monkeypatch):
    shown = {}
    monkeypatch.setattr(output, "display", lambda bundle, raw: shown.update(bundle))
    output.show_table(pd.DataFrame([[1.25, 2.25]], columns=[-2, 0]))
    assert shown["text/html"].startswith('<table class="dataframe tex2jax_ignore mathjax_ignore">')
    assert shown["text/plain"] == "     -2     0\n0  1.25  2.25"


def test_the_bars_of_an_absolute_value_are_not_spaced_like_operators():
    assert mathml("e^{-|x|}", block=False).count('lspace="0" rspace="0"') == 2
