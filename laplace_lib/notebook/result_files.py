"""The tables and figures that a notebook writes to `output_dir`."""

import re
from pathlib import Path

import pandas as pd

from .._files import write_together
from .._saving import as_csv, file_name

# The results that one sample has and the next may lack: a model's intervals, a heap's picture, a group's.
DEPENDS_ON_THE_SAMPLE = re.compile(
    r"(group_\d+_)?"
    r"((ranking|estimates|intervals|rivals|quantiles(_by_model|_in_original_units)?)\.csv"
    r"|(the_data_in_order|fitted_models|q_q_plots|the_model_in_two_parts)\.png)"
)


class ResultFiles:
    """A run's files by name, with those on the user's sample kept apart."""

    def __init__(self, prefix: str) -> None:
        self.prefix = prefix
        self.others: dict[str, bytes] = {}
        self.yours: dict[str, bytes] = {}

    def keep(self, title: str, content: pd.DataFrame | bytes, *, yours: bool = False) -> None:
        """Keep a table, or a figure's PNG."""
        files = self.yours if yours else self.others
        if isinstance(content, pd.DataFrame):
            files[f"{file_name(title)}.csv"] = as_csv(content)
        else:
            files[f"{file_name(title)}.png"] = content

    def write(self, folder: Path, own_data: bool) -> list[str]:
        """Write the files, and remove an earlier sample's results that this one lacks. Returns notes."""
        files = self.others | self.yours if own_data else self.yours | self.others
        write_together({folder / (self.prefix + name): content for name, content in files.items()})
        notes = []
        for path in sorted(folder.glob(f"{self.prefix}*")) if self.yours else []:
            name = path.name.removeprefix(self.prefix)
            if name not in files and DEPENDS_ON_THE_SAMPLE.fullmatch(name):
                path.unlink()
                notes.append(f"Removed {path.name}: it held an earlier run's result, and this run has none.")
        return notes
