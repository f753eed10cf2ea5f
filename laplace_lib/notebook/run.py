"""One execution of a notebook: its parameters, data, random streams, ledger and files."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display, update_display
from numpy.typing import ArrayLike

from .. import plots
from .._checks import Array
from .._files import refuse_unwritable, user_path
from .._saving import as_csv, as_png
from ..families import family_named
from ..gof.budget import affordable
from ..gof.calibration.limit_laws import QUADRATIC
from ..gof.starred import starred_without_resampling
from ..gof.testing import GoodnessOfFit, Procedure, for_statistic, run_test
from ..reading.options import READ_OPTIONS
from ..reporting.phrases import censoring_note, on_the_heap
from ..reporting.result import Report
from ..sample.heaps import Heap
from ..sample.record import Sample
from ..simulation import Task, simulate
from . import appraisal, output, slider, study, verdicts
from .cautions import cautions
from .ledger import Ledger
from .parameters import refuse_undeclared, settle
from .result_files import ResultFiles
from .samples import read_data
from .side_by_side import Layout, on_reading, side_by_side

MOST_CELLS_UNFOLDED = 60
LEDGER_KEY = "laplace_ledger"  # in the metadata of the last output, where the runner finds the rows


def _without_heap(whole: pd.Series, heap: float | str | None) -> tuple[pd.Series, Heap | None]:
    if heap is None:
        return whole, None
    record = Sample.of(whole, None, "none", heap=heap)
    return whole.iloc[record.is_kept], record.heap


class Run:
    """Checks the parameters, reads the user's data if there are any, and sets the style of the figures.

    Parameters
    ----------
    namespace : dict
        The notebook's ``globals()``; its parameters are converted in place, and read again if they change.
    paper : int, optional
        Whose printed numbers the ledger holds.
    knobs : list of str
        The notebook's own parameters, beyond those that all have. This list declares them.

    Attributes
    ----------
    ledger : Ledger
    """

    def __init__(
        self, namespace: dict[str, Any], paper: int | None = None, knobs: Iterable[str] = ()
    ) -> None:
        self._namespace = namespace
        self._knobs = list(knobs)
        refuse_undeclared(namespace.get("In", [])[:-1], self._knobs)
        self._files = ResultFiles(f"{paper or 6:02}_")
        self._headline_shown = False
        self._is_light = False  # whether a simulation had fewer replications than its default
        self._rest: pd.Series | None = None  # what `sample` left of `_whole`
        self._whole: pd.Series | None = None
        self._on_reading: list[str] = []
        self._groups: dict[str, pd.Series] = {}
        self.ledger = Ledger(paper)
        plt.rcParams.update(plots.STYLE)
        self._adopt(settle(namespace, self._knobs))
        self._seen = {name: value for name, value in self._adopted.items() if name in namespace}
        namespace.update(self._seen)

    def _adopt(self, settings: dict[str, Any]) -> None:
        if settings["output_dir"]:
            refuse_unwritable(user_path(settings["output_dir"]), "output_dir")
        if settings["data"] is not None:
            self._groups, self._on_reading = read_data(settings)
            if self.ledger.paper:
                rest, _ = _without_heap(self._groups[""], settings.get("heap"))
                self._on_reading += cautions(rest, settings["dependence"])
        elif self.ledger.paper or "data" not in self._namespace:
            self._groups = {}
            self._on_reading = []
        else:
            raise ValueError("data must name a file or a bundled data set.")
        self._adopted = settings
        self._is_light = False
        self.ledger.has_other_sizes = settings.get("sample_sizes") is not None

    def _follow_the_parameters(self) -> None:
        """Take up the parameters that were changed after the set-up cell ran."""
        now = {name: self._namespace.get(name) for name in self._seen}
        if all(now[name] is value for name, value in self._seen.items()):
            return
        try:
            settings = settle(now, self._knobs)
        except ValueError as error:  # no stop: a student may have used a name such as `data` for an array
            output.remarks(
                [f"The earlier parameters still hold; run the set-up cell to change them. {error}"]
            )
        else:
            if settings != self._adopted:
                self._adopt(settings)
                self._files.yours.clear()
            now |= {name: settings[name] for name in now if name in self._knobs and name not in READ_OPTIONS}
            self._namespace.update(now)
        self._seen = now

    @property
    def _settings(self) -> dict[str, Any]:
        self._follow_the_parameters()
        return self._adopted

    @property
    def groups(self) -> dict[str, pd.Series]:
        """The user's samples by group; empty unless ``data`` is set."""
        self._follow_the_parameters()
        return self._groups

    @groups.setter
    def groups(self, samples: dict[str, pd.Series]) -> None:
        self._groups = samples

    def describe_data(self) -> None:
        """Say what was read from ``data``, unless that has been said. `sample` and `samples` do so too."""
        self._follow_the_parameters()
        output.remarks(self._on_reading)
        self._on_reading = []

    @property
    def own_data(self) -> bool:
        """Whether ``data`` replaces the paper's examples."""
        return bool(self.groups)

    def _record(self, x: ArrayLike, resolution: object, dependence: object) -> Sample:
        """Check a sample. For the one that `sample` returned, the record knows of its heap."""
        if x is self._rest and self._whole is not None:
            return Sample.of(self._whole, resolution, dependence, heap=self._settings.get("heap"))
        return Sample.of(x, resolution, dependence)

    def sample(self, example: pd.Series) -> pd.Series:
        """Return the paper's example, or in its place the user's sample; less a heap, as ``heap`` says."""
        self._whole = self.groups.get("", example)
        self._rest, heap = _without_heap(self._whole, self._settings.get("heap"))
        if heap:
            cut = f" {censoring_note(heap)}" if heap.cuts_off else ""
            output.say(f"**{on_the_heap(heap)}** Set `heap` to None to keep it.{cut}")
        self.describe_data()
        return self._rest

    def samples(self, **examples: pd.Series) -> dict[str, pd.Series]:
        """Return the paper's examples by name, or in their place the user's sample, named "your data"."""
        if self.own_data:
            return {"your data": self.sample(self.groups[""])}
        return {name: self.sample(example) for name, example in examples.items()}

    def rng(self, *labels: object) -> np.random.Generator:
        """A random stream set by the seed and the labels alone, so cells can be re-run in any order."""
        return np.random.default_rng(
            [self._settings["seed"], zlib.crc32(" ".join(map(str, labels)).encode())]
        )

    def count(self, default: int) -> int:
        """The parameter ``replications``, or else `default`."""
        count = self._settings["replications"] or default
        self._is_light |= count < default
        return count

    def simulate(self, task: Task, replications: int, n: int, *labels: object) -> Array:
        """`laplace_lib.simulate` with this run's seed, workers and replications."""
        rng = self.rng(n, *labels)
        return simulate(task, self.count(replications), n=n, rng=rng, n_jobs=self._settings["n_jobs"])

    def test(
        self, x: ArrayLike, family: str, statistic: str, *, quick: bool = False, **options: Any
    ) -> GoodnessOfFit:
        """`laplace_lib.goodness_of_fit` with this run's settings, and fewer resamples if it would be slow.

        The papers' own data are taken as exact and independent, as the papers take them, unless `resolution`
        or `dependence` is passed. With `quick`, a large sample's A* or W* goes to a limit law, if that
        leaves no doubt of the verdict at ``level``.
        """
        resolution = options.pop("resolution", self._settings["resolution"] if self.own_data else None)
        dependence = options.pop("dependence", self._settings["dependence"] if self.own_data else "none")
        if dependence == "serial" and statistic not in QUADRATIC:
            dependence = "auto"  # a paper's own statistic is still wanted, with a note on what it ignores
        chosen = family_named(family)
        procedure = Procedure(
            statistic=statistic,
            n_resamples=self._settings["n_resamples"],
            rng=self.rng(chosen.name, statistic),
            n_jobs=self._settings["n_jobs"],
            options=options,
        )
        sample = for_statistic(self._record(x, resolution, dependence), statistic)
        if quick and (test := starred_without_resampling(sample, chosen, statistic, self._settings["level"])):
            return test
        return run_test(sample, chosen, affordable(procedure, sample, chosen))

    def appraise(self, x: ArrayLike, family: str) -> str:
        """Show a family's intervals and its rivals, allowing for rounding and dependence as the settings say.

        Returns sentences on an A² test of the family, and on the rivals. A family that cannot be fitted is
        left out, with the reason.
        """
        sample = self._record(x, self._settings["resolution"], self._settings["dependence"])
        return appraisal.appraise(self, x, sample, family, self._settings)

    def keep(self, report: Report) -> None:
        """Have `finish` write a report's tables and figures."""
        for title, content in report.document.files().items():
            self._files.keep(title, content, yours=True)

    def keep_table(self, title: str, table: pd.DataFrame) -> None:
        """Have `finish` write a table that is not shown."""
        self._files.keep(title, table)

    def _figure(self, title: str, caption: str, yours: bool, file: str, other_forms: dict[str, Any]) -> None:
        png = as_png(plt.gcf())
        plt.close()
        self._files.keep(file or title, png, yours=yours)
        bundle = {"image/png": base64.b64encode(png).decode(), "text/plain": f"<{title}>", **other_forms}
        display(bundle, raw=True, metadata={"image/png": {"alt": f"{title}. {caption}"}})
        output.say(f"**{title}.** {caption}")

    def figure(self, title: str, caption: str, *, yours: bool = False, file: str = "") -> None:
        """Show the current figure, with the caption as its alt text. The rest is as for `table`."""
        self._figure(title, caption, yours, file, {})

    def slider(
        self, title: str, caption: str, draw: Callable[[Any], object], values: Any, *, label: str, start: Any
    ) -> None:
        """Show the figure that ``draw(start)`` makes, with a slider over `values` on the site."""
        spec = slider.vega_lite(draw, values, label=label, start=start)
        draw(start)
        self._figure(title, caption, False, "", {slider.MIME: spec})

    def table(
        self,
        title: str,
        table: pd.DataFrame,
        spec: str = ".4g",
        *,
        yours: bool = False,
        caption: str = "",
        file: str = "",
    ) -> None:
        """Show a table with its numbers in the format `spec`. A long one without a caption is folded.

        The title names its file, unless `file` does. Mark results on the user's sample `yours`: with ``data``
        set, no other table then takes their file.
        """
        self._files.keep(file or title, table, yours=yours)
        if caption:
            output.say(f"**{title}.** {caption}")
        output.show_table(table, spec, fold=not caption and table.size > MOST_CELLS_UNFOLDED)

    def show_study(self, powers: pd.DataFrame, symbols: Mapping[str, str], members: Collection[str]) -> None:
        """Show a table from `laplace_lib.power`, with a picture and a conclusion.

        `symbols` label the statistics. `members` name the distributions that belong to the tested family.
        """
        level = self._settings["level"]
        laws = self._settings["alternatives"]
        true_models = [
            name for name, law in laws.items() if hasattr(law, "dist") and law.dist.name in members
        ]
        stored = powers.copy()
        stored.insert(3, "level", level)
        self.keep_table("Study", stored)
        labelled = powers.replace({"statistic": symbols})
        output.say("**Rejection rates** of simulated samples, each ± its Monte Carlo standard error.")
        output.show_table(study.with_errors(labelled))
        study.draw_powers(labelled, level)
        self.figure("Your study", "Simulated. Each bar spans two standard errors either way.", file="Study")
        output.say(study.conclusion(labelled, level, true_models))

    @property
    def too_coarse(self) -> str:
        """A sentence to put beside a verdict on simulated numbers; empty unless the run is a lighter one."""
        if not self._is_light:
            return ""
        return (
            f"**With {self._settings['replications']:,} replications this run is too coarse to judge;** "
            "the text describes a full run."
        )

    def open_record(self, replications: int = 0, **papers: float) -> None:
        """Say how this run's settings bear on the record, given its largest count and the paper's."""
        self.count(replications)
        sentences = [self.too_coarse]
        for name, value in ({"level": 0.05} | papers).items():
            if self._settings[name] != value:
                sentences.append(
                    f"The record does not follow `{name}` = {self._settings[name]:g}: it stays the paper's."
                )
        if self.ledger.has_other_sizes:
            sentences.append(
                "With other `sample_sizes`, a table that is computed only in part earns no miss."
            )
        if text := " ".join(filter(None, sentences)):
            output.say(text)

    def show(
        self,
        *items: str,
        caption: str = "",
        title: str = "",
        rows: Sequence[str] = ("",),
        columns: Sequence[str] = ("",),
        names: Mapping[str, str] | None = None,
        layout: str = "paper",
    ) -> None:
        """Show items of the ledger: each printed number with ours, and ours after a change that it needed.

        Parameters
        ----------
        caption, title : str
            What the table holds and what was found; and its name, if that is not the item's.
        rows, columns : list of str
            Their headings. With several, a row's key is parted at its last commas, and a column's at its
            first spaces.
        names : dict, optional
            What to show in place of such keys, or parts of them.
        layout : {"paper", "transposed", "list"}
            A list has a row for each number, as an item of one column always has.
        """
        for item in items:
            table = side_by_side(self.ledger, item, Layout(rows, columns, names or {}, layout))
            opening = caption or "The paper's numbers, and ours."
            entries = list(self.ledger.entries[item].values())
            addition = on_reading(entries, table)
            if any(entry.paper_replications for entry in entries):
                addition = f"{addition} {self.too_coarse}".strip()
            self.table(title or item, table, caption=f"{opening} {addition}".strip(), file=item)

    def plot(self, title: str, caption: str, *items: str) -> None:
        """Draw the ledger's items (by default, `title`): printed against computed, with the noise band."""
        items = items or (title,)
        entries = [e for item in items for e in self.ledger.entries[item].values() if e.tolerance > 0]
        if entries:
            verdicts.draw_agreement(entries)
            sentences = [caption, verdicts.as_a_whole(self.ledger, items), self.too_coarse]
            self.figure(f"{title} at a glance", " ".join(filter(None, sentences)))

    def headline(self) -> None:
        """Say what was read, and keep a place for the summary, which `conclude` fills."""
        self.describe_data()
        display(
            output.markdown("*The summary appears here once all cells have run.*"),
            raw=True,
            display_id="summary",
        )
        self._headline_shown = True

    def conclude(self, summary: str) -> None:
        """Show the summary, here and at the top. The output carries the ledger's rows."""
        self.describe_data()
        bundle = output.markdown(summary)
        rows = as_csv(self.ledger.rows()).decode().splitlines()[1:]
        display(bundle, raw=True, metadata={LEDGER_KEY: rows})
        if self._headline_shown:
            update_display(bundle, raw=True, display_id="summary")

    def finish(self, summary: str | None = None) -> None:
        """Conclude, by default with the record's verdicts, and write the files to ``output_dir``."""
        rows = self.ledger.rows()
        if summary or len(rows):
            self.conclude(summary or f"{verdicts.summary(self.ledger)} {self.too_coarse}".strip())
        if folder := self._settings["output_dir"]:
            if len(rows):
                self._files.keep("ledger", rows)
            output.remarks(self._files.write(user_path(folder), self.own_data))
