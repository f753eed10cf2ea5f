"""What the page says about quantiles: the chosen model's, the sample's own, and each other model's."""

import numpy as np
import pandas as pd

from ..fitting.intervals import percent
from ..sample.dependence import Obstacle
from ..selection.quantiles import FEW_BEYOND, expected_beyond
from . import page
from .analysis import INTERVAL, Analysis
from .digits import of_the_sample, rounded
from .page import Part
from .phrases import listed

OWN = ["sample", "sample_low", "sample_high"]


def with_interval(found: Analysis, numbers: pd.Series, *, in_data_units: bool = True) -> tuple[str, str]:
    """Write an estimate and its interval. The shorter side sets the digits, as it can be lopsided."""
    estimate, low, high = numbers
    error = min((side for side in (estimate - low, high - estimate) if 0 < side < np.inf), default=np.nan)

    def shown(value: float) -> str:
        return of_the_sample(value, found.sample, error) if in_data_units else rounded(value, error)

    if np.isfinite(low) and np.isfinite(high):
        return shown(estimate), f"{shown(low)} to {shown(high)}"
    if np.isfinite(low):
        return shown(estimate), f"at least {shown(low)}"
    return shown(estimate), f"at most {shown(high)}" if np.isfinite(high) else "none"


def _is_a_walk(found: Analysis) -> bool:
    return found.sample.dependence.obstacle is Obstacle.RANDOM_WALK


def _confidence(found: Analysis) -> str:
    return f"{percent(1 - found.ranking.settings.level)} interval"


def _written(found: Analysis, name: str, columns: list[str], original_units: bool) -> tuple[str, str]:
    numbers = found.quantiles.loc[name, columns]
    if original_units:
        numbers = np.exp(numbers).where(np.isfinite(numbers), numbers)
    estimate, interval = with_interval(found, numbers, in_data_units=not original_units)
    if columns is OWN and name in _with_fewer_beyond(found, 1):
        return "too few values", interval
    return estimate, interval


def quantile_cell(found: Analysis, name: str, *, original_units: bool = False) -> str:
    """Write the figure to quote: the model's if there is a choice, or else the sample's."""
    estimate, interval = _written(found, name, INTERVAL if found.ranking.choice else OWN, original_units)
    return f"{estimate} ({interval})"


def _with_fewer_beyond(found: Analysis, count: int) -> list[str]:
    return list(found.quantiles.index[expected_beyond(found.probabilities, found.sample) < count])


def _table(found: Analysis, *, original_units: bool = False) -> Part:
    rows = []
    for name in found.quantiles.index:
        row = {"": f"{name} quantile"}
        if choice := found.ranking.choice:
            row[choice.label], row[_confidence(found)] = _written(found, name, INTERVAL, original_units)
        row["sample"], interval = _written(found, name, OWN, original_units)
        if not _is_a_walk(found):
            row[f"sample's {_confidence(found)}"] = interval
        rows.append(row)
    return page.table(rows, numbers=list(rows[0])[1:])


def _on_reach(found: Analysis) -> list[str]:
    """Say which of the model's quantiles lie beyond the data, and which near their end."""
    x = found.sample.whole
    estimates = found.quantiles.estimate
    unreached = _with_fewer_beyond(found, 1)
    beyond = [
        name for name in estimates.index if name in unreached or not x.min() <= estimates[name] <= x.max()
    ]
    thin = [name for name in _with_fewer_beyond(found, FEW_BEYOND) if name not in beyond]
    notes = []
    if beyond:
        notes.append(
            f"These {x.size:,} values do not reach as far as the {listed(beyond, 'or')} quantile. A figure "
            "there is an extrapolation, and a heavier tail than any model's would put the truth outside its "
            "interval."
        )
    if thin:
        notes.append(
            f"Among {x.size:,} values, fewer than {FEW_BEYOND} are to be expected beyond the "
            f"{listed(thin, 'or')} quantile, so the figures there rest on the model more than on the data."
        )
    return notes


def _notes(found: Analysis) -> list[str]:
    if _is_a_walk(found):
        return ["A series close to a random walk has no lasting quantiles: these describe the sample alone."]
    notes = []
    if len(found.by_model) > 1:
        notes.append(f"The intervals allow for the choice: they span those of {len(found.by_model)} models.")
    elif found.ranking.choice:
        notes.append("No other model is in the running, so the intervals rest on this one.")
    if found.ranking.choice:
        notes += _on_reach(found)
    on_the_own = "The sample's intervals need no model."
    if np.isinf(found.quantiles[OWN]).any(axis=None):
        on_the_own += " One is open at an end where too few independent values lie beyond its quantile."
    return [*notes, on_the_own]


def _by_model(found: Analysis) -> list[Part]:
    if len(found.by_model) < 2:
        return []
    rows = [
        {"model": model.label} | {name: with_interval(found, row)[0] for name, row in table.iterrows()}
        for model, table in found.by_model.items()
    ]
    whose = " of the logarithms" if found.is_logged else ""
    opening = f"The quantiles{whose} under each model that passes and is not passed over:"
    return [page.paragraph(opening), page.table(rows, numbers=list(rows[0])[1:])]


def quantile_parts(found: Analysis) -> list[Part]:
    parts = [_table(found)]
    if found.is_logged:
        parts += [page.paragraph("In the original units:"), _table(found, original_units=True)]
    return [*parts, page.remarks(_notes(found)), *_by_model(found)]


def quotable(found: Analysis) -> list[str]:
    """Return the line that ends a refusal, with the sample's own quantiles; none if there is a choice."""
    if found.ranking.choice or _is_a_walk(found):
        return []
    cells = [
        f"{name}: {quantile_cell(found, name, original_units=found.is_logged)}"
        for name in found.quantiles.index
    ]
    units = ", in the original units" if found.is_logged else ""
    return [f"The sample's own quantiles{units}, each with its {_confidence(found)}: {'; '.join(cells)}."]
