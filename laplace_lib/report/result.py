"""`report`, and the object that it returns."""

from __future__ import annotations

import base64
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from .._checks import Seed
from .._files import write_together
from ..gof.testing import for_statistic
from ..sample.record import Sample
from ..selection.ranking import Ranking
from ..selection.settings import Settings
from . import page
from .analysis import Analysis
from .answer import across_groups, answer
from .document import Document, progress_bar


@dataclass(repr=False, eq=False)
class Report:
    """The result of `report`. It shows itself in Jupyter, and prints as plain text."""

    document: Document  # serves the library itself, and may change

    @property
    def conclusion(self) -> str:
        """The answer as plain text; with groups, a paragraph on them all and then one for each."""
        rankings = {label: each.ranking for label, each in self.document.groups.items()}
        if not self.document.has_groups:
            return answer(rankings[""])
        each = (f"Group {label!r}. {answer(ranking)}" for label, ranking in rankings.items())
        return "\n\n".join([across_groups(list(rankings.values())), *each, *self.document.on_failed_groups])

    @property
    def table(self) -> pd.DataFrame:
        """The ranking: a row for each model, the lowest AIC first, under its group if there are groups."""
        if not self.document.has_groups:
            return self.document.first.table.copy()
        return pd.concat({label: each.table for label, each in self.document.groups.items()}, names=["group"])

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write the report as one page that needs no other file and no network. Replaces `path`."""
        write_together({Path(path).expanduser(): self.document.html()})

    def __repr__(self) -> str:
        return page.as_text(self.document.parts(3))

    def _repr_html_(self) -> str:
        return page.as_fragment(self.document.parts(3))

    def _ipython_display_(self) -> None:
        """Send the figures as images of their own, so that viewers that strip embedded ones show them."""
        from IPython.display import display

        for picture, run in groupby(self.document.parts(3), lambda part: part.picture):
            parts = list(run)
            if picture:
                caption = f"{picture.title}. {picture.caption}"
                image = {"image/png": base64.b64encode(picture.png).decode(), "text/plain": parts[0].text}
                display(image, raw=True, metadata={"image/png": {"alt": caption}})
                parts = [page.paragraph(caption)]
            display({"text/html": page.as_fragment(parts), "text/plain": page.as_text(parts)}, raw=True)


def _groups_of(x: Any) -> dict[str, Any]:
    if isinstance(x, pd.DataFrame) and x.shape[1] == 1:
        x = x.iloc[:, 0]
    if isinstance(x, pd.Series) and x.index.nlevels > 1:
        x = {
            key: each.droplevel(0)
            for key, each in x.groupby(level=0, sort=False, dropna=False, observed=True)
        }
    groups = {str(label): each for label, each in x.items()} if isinstance(x, Mapping) else {"": x}
    if isinstance(x, Mapping) and not 0 < len(groups) == len(x):
        raise ValueError("Give at least one group, and to each a label that reads differently.")
    return groups


def _labelled(sample: Sample, given: Any) -> pd.Series:
    """Return the checked values under the name and the index that they came with, if any."""
    if isinstance(given, pd.DataFrame):
        given = given.iloc[:, 0]
    if isinstance(given, pd.Series):
        return pd.Series(sample.values, given.index, name=given.name)
    return pd.Series(sample.values)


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

    See Also
    --------
    compare : The ranking alone, as a table.

    Notes
    -----
    Every family is fitted, tested and ranked by AIC as in `compare`. Among those that pass the test, the
    choice is the one with the fewest parameters within 2 of the lowest AIC. The intervals are those of
    `Fit.intervals`, and do not allow for the model's having been chosen from the same data.

    References
    ----------
    Q. H. Vuong (1989), "Likelihood ratio tests for model selection and non-nested hypotheses",
    Econometrica 57.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> found = ll.report(ll.datasets.load("yarn"), families=["laplace", "normal"], rng=1)
    >>> found.table.verdict.to_dict()
    {'Laplace': 'not rejected', 'normal': 'rejected'}
    """
    settings = Settings.checked(families, rng, statistic, n_resamples, n_jobs, level)
    groups = _groups_of(x)
    analyses = {}
    failures = {}
    with progress_bar(
        progress, total=len(groups) * len(settings.families), desc="Testing", unit="model"
    ) as bar:
        for label, values in groups.items():
            try:
                sample = for_statistic(Sample.of(values, resolution, dependence), statistic)
                ranking = Ranking.of(sample, settings, advance=bar.update)
                if not ranking.candidates:
                    raise ValueError(
                        f"No family could be fitted and tested. {ranking.left_out[0].explanation}"
                    )
                analyses[label] = Analysis(_labelled(sample, values), ranking)
            except ValueError as error:
                failures[label] = error
    if not analyses:
        raise next(iter(failures.values()))
    notes = [note for each in (x, *groups.values()) for note in getattr(each, "attrs", {}).get("notes", ())]
    if missing := getattr(x, "attrs", {}).get("missing"):
        notes.append(f"Missing values, which were left out: {missing:,}.")
    return Report(Document(analyses, failures, list(dict.fromkeys(notes)), progress))
