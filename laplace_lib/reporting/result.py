"""`report`, and the object that it returns."""

from __future__ import annotations

import base64
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from .._checks import Seed
from .._files import user_path, write_together
from ..fitting.fit import probabilities
from ..gof.testing import for_statistic
from ..reading.sample import are_logarithms
from ..sample.record import NoSuchHeap, Sample, check_heap
from ..selection.candidate import QUANTILES, Reason
from ..selection.ranking import Ranking
from ..selection.settings import Settings
from ..simulation import progress_bar
from . import page
from .analysis import Analysis
from .answer import across_groups, answer
from .document import Document
from .quantile_tables import quotable


@dataclass(repr=False, eq=False)
class Report:
    """The result of `report`. It shows itself in Jupyter, and prints as plain text."""

    document: Document  # serves the library itself, and may change

    def _by_group(self, field: Callable[[Analysis], Any]) -> Any:
        if not self.document.has_groups:
            return field(self.document.first)
        return {label: field(each) for label, each in self.document.groups.items()}

    def _stacked(self, table: Callable[[Analysis], pd.DataFrame]) -> pd.DataFrame:
        tables = self._by_group(table)
        if not self.document.has_groups:
            return tables.copy()
        filled = {label: each for label, each in tables.items() if len(each)}
        return pd.concat(filled or tables, names=["group"])

    @property
    def conclusion(self) -> str:
        """The answer as plain text; with groups, a paragraph on them all and then one for each."""
        answers = self._by_group(lambda each: "\n- ".join([str(answer(each.ranking)), *quotable(each)]))
        if not self.document.has_groups:
            return answers
        overview = across_groups([each.ranking for each in self.document.groups.values()])
        paragraphs = (f"Group {label!r}. {text}" for label, text in answers.items())
        return "\n\n".join([overview, *paragraphs, *self.document.on_failed_groups])

    @property
    def choice(self) -> Any:
        """The name of the family to use, or None if none can be recommended; with groups, a dict of them."""
        return self._by_group(lambda each: each.ranking.choice and each.ranking.choice.family.name)

    @property
    def heap(self) -> Any:
        """The value that was set aside and its count, or None; with groups, a dict of them."""
        return self._by_group(
            lambda each: each.sample.heap and (each.sample.heap.value, each.sample.heap.count)
        )

    @property
    def quantiles(self) -> pd.DataFrame:
        """A row for each quantile.

        ``estimate`` is the chosen model's, and ``low`` and ``high`` allow for the choice; all three are NaN
        without one. ``sample``, ``sample_low`` and ``sample_high`` need no model; an end that the sample
        cannot bound is infinite.
        """
        return self._stacked(lambda each: each.quantiles)

    @property
    def table(self) -> pd.DataFrame:
        """The ranking: a row for each model, the lowest AIC first, under its group if there are groups."""
        return self._stacked(lambda each: each.table)

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write the report as one page that needs no other file and no network. Replaces `path`."""
        write_together({user_path(path): self.document.html()})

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
        return pd.Series(sample.whole, given.index, name=given.name)
    return pd.Series(sample.whole)


def _is_tabulated(*sources: Any) -> bool:
    return any(getattr(each, "attrs", {}).get("tabulated") for each in sources)


def _records(
    x: Any, groups: dict[str, Any], resolution: object, dependence: str, heap: object
) -> tuple[dict[str, Sample], dict[str, ValueError]]:
    """Check each group's values. Return the records of those that pass, and the errors of the others."""
    samples = {}
    failures = {}
    absences = []

    def record(values: Any) -> Sample:
        asked = "none" if dependence == "auto" and _is_tabulated(x, values) else dependence
        try:
            return Sample.of(values, resolution, asked, heap=heap)
        except NoSuchHeap as error:
            absences.append(error)
            return Sample.of(values, resolution, asked)

    for label, values in groups.items():
        try:
            samples[label] = record(values)
        except ValueError as error:
            failures[label] = error
    if len(absences) == len(groups):
        raise absences[0]
    return samples, failures


def _ranked(sample: Sample, settings: Settings, advance: Callable[[], object]) -> Ranking:
    """Rank the families. That the values have too many ties for any is a finding, and no error."""
    ranking = Ranking.of(for_statistic(sample, settings.statistic), settings, advance=advance)
    reasons = {each.reason for each in ranking.left_out}
    if not (ranking.candidates or reasons & {Reason.TOO_FEW_CELLS, Reason.SPIKE}):
        raise ValueError(f"No family could be fitted and tested. {ranking.left_out[0].explanation}")
    return ranking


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
    heap: float | str | None = "auto",
    quantiles: Sequence[float] = QUANTILES,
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
    heap : "auto", float or None
        A value to set aside, such as the zeros of dry days. "auto" looks for one that occurs far more often
        than its neighbours; None sets nothing aside. A group that lacks the value is analysed whole.
    quantiles : list of float
        The probabilities of the quantiles to give; at most 1,000.

    Returns
    -------
    Report

    See Also
    --------
    compare : The ranking alone, as a table.
    with_heap : The model of a sample with a heap.

    Notes
    -----
    Every family is fitted, tested and ranked by AIC as in `compare`. Among those that pass the test, the
    choice is the one with the fewest parameters within 2 of the lowest AIC. A quantile's interval spans
    those of `Fit.intervals` under all the models that pass and are not passed over. The sample's own
    quantiles get intervals from order statistics, with an effective sample size under dependence.

    A model is passed over unless the data bear out its figures: it may not put much of its probability
    beyond all the values, have quantiles that are wild beside the sample's, or have a parameter that the
    data do not determine. If no model is left, `Report.choice` is None.

    With a heap the model has two parts: that value with its share, and a family fitted to the rest. The
    ranking and the tests are those of the rest; quantiles and pictures are those of the whole.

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
    >>> found.choice
    'laplace'
    """
    settings = Settings.checked(families, rng, statistic, n_resamples, n_jobs, level)
    wanted = probabilities(quantiles)
    if not wanted:
        raise ValueError("quantiles must hold at least one probability.")
    check_heap(heap)
    groups = _groups_of(x)

    samples, failures = _records(x, groups, resolution, dependence, heap)

    analyses = {}
    steps = len(samples) * len(settings.families)
    with progress_bar(progress, total=steps, desc="Testing", unit="model") as bar:
        for label, sample in samples.items():
            try:
                ranking = _ranked(sample, settings, bar.update)
            except ValueError as error:
                failures[label] = error
            else:
                given = groups[label]
                data = _labelled(sample, given)
                is_logged = are_logarithms(data, x, given)
                analyses[label] = Analysis(data, ranking, wanted, _is_tabulated(x, given), is_logged)
    if not analyses:
        raise next(iter(failures.values()))
    notes = [note for each in (x, *groups.values()) for note in getattr(each, "attrs", {}).get("notes", ())]
    if missing := getattr(x, "attrs", {}).get("missing"):
        notes.append(f"Missing values, which were left out: {missing:,}.")
    return Report(Document(analyses, failures, list(dict.fromkeys(notes)), progress))
