"""The ledger for a reader: pictures and a summary."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from .. import plots
from .ledger import LARGEST_TABLE_Z, Comparison, Entry, Ledger


class Outcome(NamedTuple):
    """A column of the scoreboard, and how its numbers are shown."""

    words: str
    colour: str
    marker: str


OUTCOMES = {
    "as_described": Outcome("as described", "#332288", "o"),
    "departure": Outcome("after a departure", "#56B4E9", "s"),
    "conjecture": Outcome("by conjecture", "#E69F00", "D"),
    "printed_inputs": Outcome("on printed inputs", "#117733", "^"),
    "explained": Outcome("explained, basis not stated", "#56B4E9", "s"),
    "differs": Outcome("different", "#882255", "X"),
    "not_checkable": Outcome("not checkable", "", ""),
}
STANDINGS = {
    "match": "a match",
    "outside": "outside the band",
    "overruled": "in the band, but no match,\nas its table fails as a whole",
    "unfounded": "in the band, but no match,\nas its statistic does not come back",
}


class Series(NamedTuple):
    """The points that share a line in the legend of `draw_agreement`."""

    basis: str  # a key of OUTCOMES
    standing: str  # a key of STANDINGS
    is_change: bool = False  # computed after a change to the method


def outcome(verdict: str, basis: str) -> str:
    """Return the key in OUTCOMES for a verdict. A number that differs counts so on any basis."""
    return verdict if verdict == "differs" else basis or verdict


def _points(entries: list[Entry]) -> dict[Series, list[tuple[float, Comparison]]]:
    """Sort each computed value, with its printed one, by how it was computed and whether it counts."""
    points = defaultdict(list)
    for entry in entries:
        if not (described := entry.described):
            continue
        if entry.verdict == "reproduced":
            points[Series(described.basis, "match")].append((entry.number, described))
            continue
        inside = "unfounded" if entry.rests_on else "overruled"
        standing = inside if described.within else "outside"
        points[Series(described.basis, standing)].append((entry.number, described))
        if entry.attempts:
            if entry.earned_by:
                attempt = entry.earned_by
                standing = "match"
            else:
                attempt = entry.attempts[-1]
                standing = inside if attempt.within else "outside"
            series = Series(attempt.basis or "departure", standing, is_change=True)
            points[series].append((entry.number, attempt))
    return dict(sorted(points.items(), key=lambda pair: (pair[0].is_change, pair[0])))


def _look(series: Series) -> dict[str, Any]:
    """Colour says how a value was computed. Only a match is filled."""
    colour = OUTCOMES[series.basis].colour
    if series.standing == "outside":
        return {"marker": "x", "color": colour, "s": 12, "linewidths": 0.7}
    fill = colour if series.standing == "match" else "none"
    marker = OUTCOMES[series.basis].marker
    return {"marker": marker, "edgecolors": colour, "facecolors": fill, "s": 10, "linewidths": 0.6}


def draw_agreement(entries: list[Entry]) -> None:
    """Plot computed against printed values, and their differences in tolerances."""
    left, right = plots.panels(2, figsize=(10.5, 3.4))
    for series, points in _points(entries).items():
        printed, computed, tolerance = np.array([(n, each.value, each.tolerance) for n, each in points]).T
        label = f"{OUTCOMES[series.basis].words}: {STANDINGS[series.standing]} ({len(points)})"
        right.scatter(printed, (computed - printed) / tolerance, label=label, **_look(series))
        if not series.is_change:
            left.scatter(printed, computed, **_look(series))
    right.axhspan(-1, 1, color="#E4E7EA", zorder=0, label="band: the tolerance of one number")
    left.axline((entries[0].number,) * 2, slope=1, color=plots.GREY, lw=1, zorder=0)
    right.set_yscale("symlog", linthresh=2, linscale=2)
    low, high = right.get_ylim()
    ticks = [tick for tick in (-100, -30, -10, -3, -1, 0, 1, 3, 10, 30, 100) if low <= tick <= high]
    right.set_yticks(ticks, [str(tick) for tick in ticks])
    for panel in (left, right):
        panel.locator_params(axis="x", nbins=4)
    left.set(xlabel="printed", ylabel="computed as described")
    plots.finish(right, xlabel="printed", ylabel="difference, in tolerances")


def as_a_whole(ledger: Ledger, items: Iterable[str]) -> str:
    """Return a sentence with the z-scores of those items that are simulated tables."""

    def judged(z: float) -> str:
        return f"z = {z:.2f} ({'passes' if z <= LARGEST_TABLE_Z else 'fails'})"

    parts = []
    for item in items:
        if score := ledger.table_score(item):
            words = f"{item}, {judged(score.described)} as described"
            if score.described > LARGEST_TABLE_Z and not np.isnan(score.after_departures):
                bases = {attempt.basis for e in ledger.entries[item].values() for attempt in e.attempts}
                change = "with the conjecture" if "conjecture" in bases else "with the departure"
                words += f" and {judged(score.after_departures)} {change}"
            parts.append(words)
    rule = (
        f"Judged whole, by the root mean square of the cells' z-scores, which must not pass {LARGEST_TABLE_Z}"
    )
    return f"{rule}: {'; '.join(parts)}." if parts else ""


def summary(ledger: Ledger) -> str:
    """Return a sentence that counts the printed numbers by outcome."""
    entries = [entry for entries in ledger.entries.values() for entry in entries.values()]
    counts = Counter(outcome(entry.verdict, entry.basis) for entry in entries)
    parts = [f"**{counts[name]}** {each.words}" for name, each in OUTCOMES.items() if counts[name]]
    if counts[""]:
        parts.append(f"**{counts['']}** not compared in this run, which has other data or settings")
    return f"**Verdict on the {len(entries)} printed numbers:** {'; '.join(parts)}."
