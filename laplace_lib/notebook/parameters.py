"""Check notebook parameters, and convert them from every form in which papermill delivers them."""

import ast
import difflib
import os
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import partial
from numbers import Real
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from .._checks import choose, fraction, is_finite, short_list, whole_number
from ..gof.statistics import STATISTICS
from ..reading.options import READ_OPTIONS, Option
from ..sample import dependence
from ..sample.record import MIN_VALUES
from .alternatives import parse_alternatives

Converter = Callable[[Any, str], Any]


def _number(value: Any) -> Any:
    for kind in (int, float) if isinstance(value, str) else ():
        try:
            return kind(value)
        except ValueError:
            continue
    return value


def _whole(minimum: int, value: Any, name: str) -> int:
    return whole_number(_number(value), name, minimum)


def _fraction(value: Any, name: str) -> float:
    return fraction(_number(value), name)


def _finite(value: Any, name: str) -> float:
    number = _number(value)
    if not is_finite(number):
        raise ValueError(f"{name} must be a finite number, not {value!r}.")
    return float(number)


def _positive(value: Any, name: str) -> float:
    if (number := _finite(value, name)) <= 0:
        raise ValueError(f"{name} must be positive, not {value!r}.")
    return number


def _workers(value: Any, name: str) -> int:
    return -1 if _number(value) == -1 else _whole(1, value, name)


def _text(value: Any, name: str) -> str:
    if not isinstance(value, str | Real | os.PathLike):
        raise ValueError(f"{name} must be one name, not {value!r}.")
    return str(value)


def _one_of(choices: Collection[str], value: Any, name: str) -> str:
    return choose({each: each for each in choices}, str(value).strip().lower(), name)


def _listed(convert: Converter, value: Any, name: str) -> list[Any]:
    """Convert a list, text that spells one, or a single number."""
    if isinstance(value, str):
        value = value.strip("[]() ").replace(",", " ").split()
    items = short_list(list(value) if isinstance(value, Iterable) else [value], name)
    return [convert(each, name) for each in items]


def _numbers(convert: Converter, what: str, value: Any, name: str) -> list[Any]:
    """Return the listed numbers sorted, and without repeats."""
    if not (numbers := _listed(convert, value, name)):
        raise ValueError(f"{name} must hold at least one {what}.")
    return sorted(set(numbers))


def _truth(value: Any, name: str) -> list[float]:
    numbers = _listed(_finite, value, name)
    if len(numbers) != 2 or numbers[1] <= 0:
        raise ValueError(f"{name} must be two numbers, of which the second is positive, not {value!r}.")
    return numbers


def _heap(value: Any, name: str) -> float | str:
    if str(value).strip().lower() == "auto":
        return "auto"
    try:
        return _finite(value, name)
    except ValueError:
        raise ValueError(f"{name} must be auto, none or a finite number, not {value!r}.") from None


def _resolution(value: Any, name: str) -> float | str:
    return "auto" if str(value).strip().lower() == "auto" else _positive(value, name)


def _unchanged(value: Any, name: str) -> Any:
    return value


def _optional(convert: Converter) -> Converter:
    return lambda value, name: (
        None if str(value).strip() in ("", "None", "none", "null") else convert(value, name)
    )


def _for_the_reader(option: Option) -> Converter:
    """Return the converter of one of the reader's options."""
    convert: Converter
    if option.choices:
        convert = partial(_one_of, option.choices)
    elif option.is_name:
        convert = _text
    else:
        convert = _unchanged  # the reader checks it, as text too
    return _optional(convert) if option.default is None else convert


READING = {name: _for_the_reader(option) for name, option in READ_OPTIONS.items()}
COMMON_READING = ("column", "transform", "sheet", "decimal", "header", "missing", "encoding", "time")
# Parameters that are read only from a notebook that names them in `knobs`.
KNOBS: dict[str, Converter] = {
    "sample_sizes": _optional(partial(_numbers, partial(_whole, MIN_VALUES), "sample size")),
    "alternatives": parse_alternatives,
    "truth": _truth,
    "delta": _fraction,
    "location": _finite,
    "weight": _fraction,
    "statistic": partial(_one_of, STATISTICS),
    "heap": _optional(_heap),
    "quantiles": partial(_numbers, _fraction, "probability"),
    **{name: convert for name, convert in READING.items() if name not in COMMON_READING},
}
# Parameters of every notebook. Add none: in a notebook handed out earlier, the name may be a variable.
COMMON: dict[str, Converter] = {
    "seed": partial(_whole, 0),
    "level": _fraction,
    "n_resamples": partial(_whole, 1),
    "replications": _optional(partial(_whole, 20)),
    "n_jobs": _workers,
    "output_dir": _optional(_text),
    "data": _optional(_text),
    **{name: READING[name] for name in COMMON_READING},
    "resolution": _optional(_resolution),
    "dependence": partial(_one_of, dependence.CHOICES),  # None, in a notebook that lacks it, reads as "none"
}
CONVERTERS = COMMON | KNOBS
DEFAULTS = {"level": 0.05, "n_resamples": 9999, "n_jobs": 1}
CONSTANTS = {"True": True, "False": False, "None": None}
PAPERMILLS_CELL = "# Parameters\n"  # its first line
PAPERMILLS_OWN = ("PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH")  # from --inject-paths


def assigned_names(source: str) -> list[str]:
    """List the names that a cell sets. It may hold magics, or be the body of one such as %%time."""
    names = []
    for node in ast.walk(ast.parse(TransformerManager().transform_cell(source))):
        match node:
            case ast.Name(id=name, ctx=ast.Store()):
                names.append(name)
            case ast.Call(func=ast.Attribute(attr="run_cell_magic"), args=[_, _, ast.Constant(str(body))]):
                names += assigned_names(body)
    return names


def refuse_unknown(names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            close = difflib.get_close_matches(name.lower(), known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}."
            raise ValueError(f"Unknown parameter {name!r}; {hint}")


def converted(values: dict[str, Any]) -> dict[str, Any]:
    """Check and convert the known parameters; any other passes unchanged."""
    return {
        name: CONVERTERS[name](value, name) if name in CONVERTERS else value for name, value in values.items()
    }


def as_injected(name: str, value: Any) -> Any:
    """Type a value from the command line as papermill's -p does, but keep a name such as 007 as it is."""
    typed = CONSTANTS.get(str(value), _number(value))
    is_name = name in ("data", "output_dir", *READ_OPTIONS)
    return value if is_name and str(typed) != value else typed


def refuse_undeclared(history: list[str], knobs: Iterable[str]) -> None:
    """Refuse what papermill was last given, unless it is declared or the user's own. Papermill only warns."""
    known = [*COMMON, *knobs]
    given: list[str] = []
    for source in history:
        with suppress(SyntaxError):
            names = assigned_names(source)
            if source.startswith(PAPERMILLS_CELL):
                given = [name for name in names if name not in PAPERMILLS_OWN]
            else:
                known += names
                if "seed" in names:  # the defaults, run again, undo papermill's cell
                    given = []
    refuse_unknown(given, dict.fromkeys(known))


def settle(namespace: dict[str, Any], knobs: Iterable[str]) -> dict[str, Any]:
    """Return a running notebook's parameters, checked and converted."""
    if "seed" not in namespace:
        raise ValueError("The parameters are not set; run their cell first.")
    names = [*COMMON, *(name for name in knobs if name in namespace)]  # a handout sets only the seed
    values = converted({name: namespace.get(name, DEFAULTS.get(name)) for name in names})
    if values["level"] * (values["n_resamples"] + 1) < 1 - 1e-9:
        raise ValueError(
            f"With n_resamples={values['n_resamples']} no test can reject at level {values['level']:g}."
        )
    if "statistic" in values and (family := STATISTICS[values["statistic"]].only_for):
        raise ValueError(
            f"The statistic {values['statistic']!r} is for the {family} family only, "
            "and this notebook tests several families."
        )
    if values["data"] is None:
        for name, option in READ_OPTIONS.items():
            if values.get(name) not in (None, option.default):
                raise ValueError(f"{name} applies to your own data; set data too.")
    return values
