"""`report`, and the object that it returns."""

import base64
import os
import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import groupby
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike
from tqdm import tqdm

from .. import __version__
from .._checks import Seed, fraction, generator, one_sample, whole_number
from .._files import write_together
from .._saving import as_csv, file_name
from ..gof.statistics import MIN_VALUES, measure_for
from ..gof.testing import Plan
from ..selection.comparison import chosen_families
from . import page, sections
from .answer import across_groups, answer
from .findings import Findings, Settings
from .page import Part
from .pictures import Picture, pictures

TITLE = "Which distribution fits?"
PATIENCE = 2  # seconds before a progress bar appears


def _bar(shown: bool, **options: Any) -> tqdm:
    return tqdm(delay=PATIENCE, leave=False, disable=not shown, **options)


@dataclass(repr=False, eq=False)
class Report:
    """What `report` found. It shows itself in Jupyter, and prints as plain text."""

    _groups: dict[str, Findings]  # one, named "", if there are no groups
    _notes: list[str]  # on what was skipped or missing
    _progress: bool
    _source: dict[str, str] = field(default_factory=dict)  # the command's facts about the file
    _command: str = ""

    @property
    def conclusion(self) -> str:
        """The answer as plain text; with groups, a paragraph on them all and then one for each."""
        if not self._has_groups:
            return answer(self._first)
        each = (f"Group {label!r}. {answer(found)}" for label, found in self._groups.items())
        return "\n\n".join([across_groups(list(self._groups.values())), *each, *self._left_out])

    @property
    def table(self) -> pd.DataFrame:
        """The ranking: a row for each model, the lowest AIC first, under its group if there are groups."""
        if not self._has_groups:
            return self._first.ranking.copy()
        return pd.concat({label: found.ranking for label, found in self._groups.items()}, names=["group"])

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write the report as one page that needs no other file and no network. Replaces `path`."""
        write_together({Path(path).expanduser(): self._document()})

    @property
    def _first(self) -> Findings:
        return next(iter(self._groups.values()))

    @property
    def _has_groups(self) -> bool:
        return list(self._groups) != [""]

    @property
    def _left_out(self) -> list[str]:
        return [note for note in self._notes if note.startswith("The group ")]

    @cached_property
    def _pictures(self) -> dict[str, list[Picture]]:
        groups = _bar(self._progress, iterable=self._groups.items(), desc="Drawing", unit="group")
        return {label: pictures(found) for label, found in groups}

    def _files(self) -> dict[str, pd.DataFrame | bytes]:
        """Every table, and every figure as PNG, by title."""
        files: dict[str, pd.DataFrame | bytes] = {}
        for number, (label, found) in enumerate(self._groups.items(), start=1):
            prefix, group = (f"Group {number}: ", {"group": label}) if self._has_groups else ("", {})
            intervals = found.intervals.rename_axis(index="quantity", columns=None)
            intervals = intervals.assign(family=found.preferred.label, verdict=found.preferred.verdict)
            tables = {"Ranking": found.ranking, "Estimates": found.estimates}
            if not found.sample.ignores_dependence:
                tables["Intervals"] = intervals
            files |= {prefix + title: table.assign(**group) for title, table in tables.items()}
            files |= {prefix + picture.title: picture.png for picture in self._pictures[label]}
        return files

    def _parts(self, level: int, **more_facts: str) -> list[Part]:
        name, settings = self._first.data.name, self._first.settings
        values = f"{sum(found.n for found in self._groups.values()):,} values"
        if name is not None and all(found.data.name == name for found in self._groups.values()):
            values += f" of “{name}”"
        opening = [values, *(self._source[key] for key in ("File", "Dates") if key in self._source)]
        parts = [page.paragraph(" · ".join(opening))]
        if self._has_groups:
            overview = page.paragraph(across_groups(list(self._groups.values())), "answer")
            parts += [page.heading("The groups", level), overview, sections.side_by_side(self._groups)]
            parts.append(page.remarks(self._left_out))
        for label, found in self._groups.items():
            if self._has_groups:
                parts.append(page.heading(f"Group “{label}”: {found.n:,} values", level))
            inner = level + 1 if self._has_groups else level
            parts += sections.about_one(found, self._pictures[label], inner)
        facts = self._source | {"Sample": values, "Seed": str(settings.seed)} | more_facts
        return [*parts, page.heading("Provenance", level), page.facts(facts), page.remarks(self._notes)]

    def _document(self) -> bytes:
        versions = (
            f"laplace_lib {__version__}, Python {platform.python_version()}, NumPy {np.__version__}, "
            f"SciPy {scipy.__version__}, pandas {pd.__version__}"
        )
        parts = self._parts(2, Written=date.today().isoformat(), Versions=versions)
        if self._command:
            parts += [page.paragraph("To repeat it, in the folder of the file:"), page.code(self._command)]
        tables = {title: each for title, each in self._files().items() if isinstance(each, pd.DataFrame)}
        parts.append(page.downloads({f"{file_name(title)}.csv": as_csv(t) for title, t in tables.items()}))
        name = self._source.get("File", self._first.data.name)
        title = TITLE if name is None else f"{name}: {TITLE}"
        return page.as_document(title, [page.heading(TITLE, 1), *parts]).encode(errors="replace")

    def __repr__(self) -> str:
        return page.as_text(self._parts(3))

    def _repr_html_(self) -> str:
        return page.as_fragment(self._parts(3))

    def _ipython_display_(self) -> None:
        """Figures go out as images of their own: viewers that strip embedded ones then show them."""
        from IPython.display import display

        for picture, run in groupby(self._parts(3), lambda part: part.picture):
            parts = list(run)
            if picture:
                caption = f"{picture.title}. {picture.caption}"
                image = {"image/png": base64.b64encode(picture.png).decode(), "text/plain": parts[0].text}
                display(image, raw=True, metadata={"image/png": {"alt": caption}})
                parts = [page.paragraph(caption)]
            display({"text/html": page.as_fragment(parts), "text/plain": page.as_text(parts)}, raw=True)


def _groups_of(x: Any) -> dict[str, Any]:
    if isinstance(x, pd.Series) and x.index.nlevels > 1:
        x = {
            key: each.droplevel(0)
            for key, each in x.groupby(level=0, sort=False, dropna=False, observed=True)
        }
    groups = {str(label): each for label, each in x.items()} if isinstance(x, Mapping) else {"": x}
    if isinstance(x, Mapping) and not 0 < len(groups) == len(x):
        raise ValueError("Give at least one group, and to each a label that reads differently.")
    return groups


def report(
    x: ArrayLike | Mapping[Any, ArrayLike],
    *,
    families: str | Sequence[str] | None = "all",
    dependence: str = "auto",
    rng: Seed = None,
    level: float = 0.05,
    n_resamples: int = 9999,
    statistic: str = "ad",
    resolution: float | str | None = "auto",
    n_jobs: int = 1,
    progress: bool = False,
) -> Report:
    """Say which distributions fit a sample, which to use, and how sure that is.

    Parameters
    ----------
    x : array_like or mapping
        At least five values, in the order of time if they have one. For groups, a mapping from label to
        sample, or a Series whose index has the group as the first of several levels.
    families, dependence, n_resamples, statistic, resolution, n_jobs
        As for `compare`. A family that cannot be fitted is left out, with the reason.
    rng : int or numpy.random.Generator, optional
        The report states a seed that repeats it.
    level : float
        Of the tests. The intervals have the confidence 1 - `level`.
    progress : bool
        Show a bar on standard error once the work has taken two seconds.

    Returns
    -------
    Report

    Examples
    --------
    >>> import laplace_lib as ll
    >>> found = ll.report(ll.datasets.load("yarn"), families=["laplace", "normal"], rng=1)
    >>> found.table.verdict.to_dict()
    {'Laplace': 'not rejected', 'normal': 'rejected'}
    """
    random = generator(rng)
    count = whole_number(n_resamples, "n_resamples")
    settings = Settings(
        dependence=dependence,
        resolution=resolution,
        level=fraction(level, "level"),
        seed=int(rng) if isinstance(rng, Integral) else int(random.integers(2**32)),
        plan=Plan(statistic=statistic, n_resamples=count, rng=random, n_jobs=n_jobs),
    )
    chosen = chosen_families(families, smallest=np.inf)  # those for positive data then say why they are out
    for family in chosen:
        measure_for(family, [statistic], {})
    groups, found, problems = _groups_of(x), {}, {}
    with _bar(progress, total=len(groups) * len(chosen), desc="Testing", unit="model") as bar:
        for label, values in groups.items():
            try:
                one_sample(values, MIN_VALUES)
                data = values if isinstance(values, pd.Series) else pd.Series(np.asarray(values))
                found[label] = Findings.of(data.astype(float), chosen, settings, bar.update)
            except ValueError as error:
                problems[label] = error
    if not found:
        raise next(iter(problems.values()))
    notes = [note for each in (x, *groups.values()) for note in getattr(each, "attrs", {}).get("notes", ())]
    if missing := getattr(x, "attrs", {}).get("missing"):
        notes.append(f"Missing values, which were left out: {missing:,}.")
    notes += [f"The group {label!r} is left out. {error}" for label, error in problems.items()]
    return Report(found, list(dict.fromkeys(notes)), progress)
