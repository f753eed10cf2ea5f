"""The parameters that a notebook has only if it names them in `knobs`."""

import pytest

from laplace_lib.notebook.parameters import converted, settle


@pytest.mark.parametrize(
    "name, given, expected",
    [
        ("heap", " Auto", "auto"),
        ("heap", "none", None),
        ("heap", None, None),
        ("heap", 0, 0.0),
        ("heap", "-2.5", -2.5),
        ("quantiles", "0.001,0.5", [0.001, 0.5]),
        ("quantiles", "[0.9, 0.1]", [0.1, 0.9]),
        ("quantiles", (0.25, 0.75), [0.25, 0.75]),
        ("quantiles", 0.5, [0.5]),
    ],
)
def test_every_form_of_a_knob(name, given, expected):
    value = converted({name: given})[name]
    assert value == expected and type(value) is type(expected)


@pytest.mark.parametrize(
    "name, given",
    [("heap", each) for each in ("nan", "inf", "zero", False, [0, 1])]
    + [("quantiles", each) for each in ("", "0,5", 1, "95", "nan", "half", None)],
)
def test_a_bad_knob_is_named(name, given):
    with pytest.raises(ValueError, match=name):
        converted({name: given})


def test_a_variable_of_an_earlier_notebook_is_no_parameter():
    own = {"counts": [3, 4], "heap": [], "quantiles": [12.5, 80]}
    namespace = {"seed": 1, "level": 0.05, "n_resamples": 99, "n_jobs": 1, **own}
    assert not set(settle(namespace, [])) & set(own)
    assert {name: namespace[name] for name in own} == own
