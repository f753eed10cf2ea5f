"""What the page says about one sample, and about several side by side."""

import numpy as np

from ..fitting.intervals import percent
from ..gof.statistics import STATISTICS
from ..sample.dependence import Treatment
from ..selection.candidate import Verdict
from ..selection.ranking import Gap
from . import page
from .analysis import QUANTILES, Analysis
from .answer import answer, is_clear_winner, listed, on_left_out, why_preferred
from .digits import as_python, p_value, precision, rounded, spread, with_error
from .page import Part
from .pictures import Picture

FEW_BEYOND = 5  # with fewer values beyond it, a quantile owes more to the model than to the data


def _unit(found: Analysis, name: str) -> float:
    """The error that sets the digits of a row of the intervals: its shorter side, as they can be lopsided."""
    estimate, low, high = found.intervals.table.loc[name]
    shorter = min((side for side in (estimate - low, high - estimate) if side > 0), default=np.nan)
    return precision(found.ranking.preferred.fit, name, shorter)


def _what_to_use(found: Analysis) -> list[Part]:
    best, intervals, rows = found.ranking.preferred, found.intervals.table, []
    has_intervals, shares = not found.sample.dependence.ignored, {percent(p): p for p in QUANTILES}
    for name, (estimate, low, high) in intervals.iterrows():
        unit, own = _unit(found, name), ""
        if name in shares:
            is_seen = found.sample.n * min(shares[name], 1 - shares[name]) >= 1
            own = rounded(np.quantile(found.data, shares[name]), unit) if is_seen else "too few values"
        row = {"": f"{name} quantile" if name in shares else name, "model": rounded(estimate, unit)}
        if has_intervals:
            ends = f"{rounded(low, unit)} to {rounded(high, unit)}"
            row[intervals.columns.name] = "none" if np.isnan(low) else ends
        rows.append(row | {"sample": own})
    notes = [best.family.limit_note(best.fit.params, best.fit.limit)] if best.fit.boundary else []
    if has_intervals:
        trust = "" if best.verdict == Verdict.PASSES else ", which the test does not bear out"
        notes.append(f"The intervals take the {best.label} to be the right family{trust}.")
        notes += found.intervals.remarks
    if thin := [name for name, p in shares.items() if found.sample.n * min(p, 1 - p) < FEW_BEYOND]:
        notes.append(
            f"Among {found.sample.n} values, fewer than {FEW_BEYOND} are to be expected beyond each of the "
            f"{listed(thin)} quantiles, so these rest on the model's tails more than on the data."
        )
    return [
        page.paragraph(why_preferred(found.ranking)),
        page.table(rows, numbers=list(rows[0])[1:]),
        page.remarks(notes),
        page.code(as_python(best.fit)),
    ]


def _treatment(found: Analysis) -> list[str]:
    """What was done about dependence and rounding, then each other note once, with whom it concerns."""
    sample, lines = found.sample, list(found.sample.notes)
    if sample.dependence.ignored:
        lines.append("The standard errors ignore the dependence too.")
    if sample.dependence.treatment is Treatment.NOT_ASKED:
        lines.append("The values were taken as independent, as asked.")
    if sample.grid:
        lines.append(f"The fits and AIC allow for rounding to steps of {sample.grid.step:.6g}.")
    elif sample.taken_as_exact:
        lines.append("The values were taken as exact, as asked.")
    else:
        lines.append("No rounding that matters was found, so the values were taken as exact.")
    concerns: dict[str, list[str]] = {}
    for each in found.ranking.candidates:
        for note in (*each.fit.remarks, *each.test.remarks):
            concerns.setdefault(note, []).append(each.label)
    for note, labels in concerns.items():
        lines.append(
            note if len(labels) == len(found.ranking.candidates) else f"For the {listed(labels)}: {note}"
        )
    lines += on_left_out(found.ranking)
    return lines


def _ranking(found: Analysis) -> list[Part]:
    statistic, estimates = STATISTICS[found.ranking.settings.statistic].label, []
    rows: list[dict[str, str]] = []
    for each in found.ranking.candidates:
        gap, label = Gap.between(each, found.ranking.candidates[0]), each.label
        behind = "clearly" if gap.is_clear else "not clearly"
        if found.sample.dependence.ignored:
            behind = "unknown"
        rows.append(
            {
                "model": f"{label} (at a limit)" if each.fit.boundary else label,
                "verdict": each.verdict,
                "p-value": p_value(each.test),
                "AIC gap": f"{gap.size:z,.1f} ± {gap.error:,.1f}" if rows else "0",
                "behind?": behind if rows else "",
                "statistic": f"{each.test.statistic:,.2f}",
            }
        )
        errors = found.estimates["standard error"][label]
        values = "; ".join(with_error(each.fit, name, error) for name, error in errors.items())
        estimates.append({"model": label, "estimates ± standard errors": values})
    key = (
        f"AIC weighs fit against the number of parameters; the lowest is "
        f"{found.ranking.candidates[0].fit.aic:,.1f}. "
        "A gap is clear if it exceeds both 2 and twice the standard error that follows it. "
        f"The statistic is the {statistic}, and a p-value of at most "
        f"{found.ranking.settings.level:g} rejects."
    )
    return [
        page.table(rows, numbers=["AIC gap", "statistic", "p-value"]),
        page.paragraph(key),
        page.remarks(_treatment(found)),
        page.table(estimates),
    ]


def about_one(found: Analysis, pictures: list[Picture], level: int) -> list[Part]:
    return [
        page.heading("The answer", level),
        page.paragraph(answer(found.ranking), "answer"),
        page.heading("What to use", level),
        *_what_to_use(found),
        page.heading("Pictures", level),
        *map(page.figure, pictures),
        page.heading("The ranking", level),
        *_ranking(found),
    ]


def side_by_side(groups: dict[str, Analysis]) -> Part:
    rows = []
    for label, found in groups.items():
        best = found.ranking.preferred
        row = {
            "group": label,
            "values": f"{found.sample.n:,}",
            "median": rounded(np.median(found.data), spread(best.fit)),
            "model": best.label,
            "p-value": p_value(best.test),
            "verdict": best.verdict,
            "clearly ahead?": "yes"
            if is_clear_winner(found.ranking) and best.verdict == Verdict.PASSES
            else "no",
        }
        for name in ("1%", "99%"):
            row[f"model's {name}"] = rounded(found.intervals.table.estimate[name], _unit(found, name))
        rows.append(row)
    return page.table(rows, numbers=["values", "median", "p-value", "model's 1%", "model's 99%"])
