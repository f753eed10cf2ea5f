"""A whole report: the analyses of its groups and their provenance, as a page and as files."""

import platform
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from .. import __version__
from .._saving import as_csv, file_name
from ..simulation import progress_bar
from . import page, sections
from .analysis import Analysis
from .answer import across_groups
from .page import Part
from .pictures import Picture, pictures

TITLE = "Which distribution fits?"


@dataclass(eq=False)
class Document:
    groups: dict[str, Analysis]  # one, named "", if there are no groups
    failed_groups: dict[str, ValueError]
    notes: list[str]  # on what was skipped or missing
    progress: bool
    source: dict[str, str] = field(default_factory=dict)  # the command's facts about the file
    command: str = ""

    @property
    def first(self) -> Analysis:
        return next(iter(self.groups.values()))

    @property
    def has_groups(self) -> bool:
        return list(self.groups) != [""]

    @property
    def on_failed_groups(self) -> list[str]:
        return [f"The group {label!r} is left out. {error}" for label, error in self.failed_groups.items()]

    @cached_property
    def _pictures(self) -> dict[str, list[Picture]]:
        groups = progress_bar(self.progress, iterable=self.groups.items(), desc="Drawing", unit="group")
        return {label: pictures(analysis) for label, analysis in groups}

    def files(self) -> dict[str, pd.DataFrame | bytes]:
        """Return every table, and every figure as PNG, by title."""
        files: dict[str, pd.DataFrame | bytes] = {}
        for number, (label, analysis) in enumerate(self.groups.items(), start=1):
            prefix = f"Group {number}: " if self.has_groups else ""
            group = {"group": label} if self.has_groups else {}
            tables = {"Ranking": analysis.table, "Estimates": analysis.estimates}
            if not analysis.sample.dependence.ignored:
                intervals = analysis.intervals.rename_axis(index="quantity", columns=None)
                closest = analysis.ranking.closest
                about = {"family": closest.label, "verdict": closest.verdict.value} if closest else {}
                tables["Intervals"] = intervals.assign(**{"family": "", "verdict": ""} | about)
            tables["Quantiles"] = analysis.quantiles.rename_axis("quantile")
            if analysis.is_logged:
                tables["Quantiles in original units"] = np.exp(tables["Quantiles"])
            if by_model := {model.label: table for model, table in analysis.by_model.items()}:
                tables["Quantiles by model"] = pd.concat(by_model, names=["family", "quantile"])
            files |= {prefix + title: table.assign(**group) for title, table in tables.items()}
            files |= {prefix + picture.title: picture.png for picture in self._pictures[label]}
        return files

    def parts(self, level: int, **more_facts: str) -> list[Part]:
        """Return the page below its title, with headings that start at `level`."""
        name = self.first.data.name
        values = f"{sum(each.data.size for each in self.groups.values()):,} values"
        if name is not None and all(each.data.name == name for each in self.groups.values()):
            values += f" of “{name}”"
        opening = [values, *(self.source[key] for key in ("File", "Dates") if key in self.source)]
        parts = [page.paragraph(" · ".join(opening))]
        if self.has_groups:
            overview = page.answer(across_groups([each.ranking for each in self.groups.values()]))
            parts += [page.heading("The groups", level), overview, sections.side_by_side(self.groups)]
            parts.append(page.remarks(self.on_failed_groups))
        for number, (label, analysis) in enumerate(self.groups.items(), start=1):
            if self.has_groups:
                title = f"Group {number}, “{label}”: {analysis.data.size:,} values"
                parts.append(page.heading(title, level, sections.group_anchor(number)))
            inner = level + 1 if self.has_groups else level
            parts += sections.about_one(analysis, self._pictures[label], inner)
        facts = self.source | {"Sample": values, "Seed": str(self.first.ranking.settings.seed)} | more_facts
        notes = [*self.notes, *self.on_failed_groups]
        return [*parts, page.heading("Provenance", level), page.facts(facts), page.remarks(notes)]

    def html(self) -> bytes:
        """Return the page as one file."""
        versions = (
            f"laplace_lib {__version__}, Python {platform.python_version()}, NumPy {np.__version__}, "
            f"SciPy {scipy.__version__}, pandas {pd.__version__}"
        )
        parts = self.parts(2, Written=date.today().isoformat(), Versions=versions)
        if self.command:
            parts += [page.paragraph("To repeat it, in the folder of the file:"), page.code(self.command)]
        tables = {title: each for title, each in self.files().items() if isinstance(each, pd.DataFrame)}
        parts.append(page.downloads({f"{file_name(title)}.csv": as_csv(t) for title, t in tables.items()}))
        name = self.source.get("File", self.first.data.name)
        title = TITLE if name is None else f"{name}: {TITLE}"
        return page.as_document(title, [page.heading(TITLE, 1), *parts]).encode(errors="replace")
