"""`laplace-notebooks report`: from a file of numbers to a page, which replaces nothing of the user's."""

import hashlib
import os
import re
import shlex
import subprocess
from pathlib import Path
from typing import Any

from .._files import is_sealed, numbered, refuse_unwritable, sealed, user_path, write_together
from ..notebook.parameters import converted
from ..reading.groups import read_groups
from ..reporting.result import report

SEED = "1"
LONGEST_NAME = 150  # bytes; file systems allow 255


def _may_replace(path: Path, data: str) -> bool:
    return not os.path.lexists(path) or (is_sealed(path, data) and not path.is_symlink())


def _free_name(folder: Path, words: list[str], data: str) -> Path:
    name = re.sub(r"\W+", "_", " ".join(words)).strip("_")
    name = name.encode()[:LONGEST_NAME].decode(errors="ignore") or "data"
    return next(path for path in numbered(folder / f"{name}_report.html") if _may_replace(path, data))


def _destination(out: str | None, file: Path, words: list[str], data: str) -> Path:
    place = user_path(out or ".")
    is_folder = place.is_dir() or str(out).endswith(("/", os.sep))
    target = _free_name(place, words, data) if is_folder else place
    if target.exists() and target.samefile(file):
        raise ValueError("--out names the data file itself.")
    if blocking := [parent for parent in target.parents if parent.is_file()]:
        raise ValueError(f"The page cannot go into {blocking[0]}, which is a file.")
    if target.is_file() or not target.exists():  # and not a stream, such as /dev/stdout
        refuse_unwritable(Path(os.path.realpath(target)).parent, "--out")
    return target


def _repeat(file: Path, options: dict[str, str]) -> str:
    words = ["laplace-notebooks", "report", f"./{file.name}" if file.name[0] in "-~" else file.name]
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        words += [f"{flag}={value}"] if value.startswith("-") else [flag, value]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def write_report(file: Path, reading: dict[str, Any], analysis: dict[str, str], out: str | None) -> None:
    """Read a file and write its report. `reading` and `analysis` hold the given options, as text."""
    analysis = analysis | {"seed": analysis.get("seed", SEED)}
    options = converted(analysis)
    if options.get("families", "all") != "all":
        options["families"] = options["families"].replace(",", " ").split()
    read = read_groups(file, **reading)
    with file.open("rb") as content:
        digest = hashlib.file_digest(content, "sha256").hexdigest()
    data = ascii([digest, read.column, [(label, each.name) for label, each in read.groups.items()]])
    data += hashlib.sha256(b"".join(each.to_numpy().tobytes() for each in read.groups.values())).hexdigest()
    words = [
        file.stem,
        *(reading[name] for name in ("sheet", "column", "transform", "by") if name in reading),
    ]
    _destination(out, file, words, data)  # refuse a bad one before the work

    found = report(read.groups, rng=options.pop("seed"), progress=True, **options)
    source = {
        "File": file.name,
        "SHA-256": digest,
        "Sheet": reading.get("sheet"),
        "Column": read.column,
        "Counts": reading.get("counts"),
        "Transform": reading.get("transform", "none"),
        "Grouped by": reading.get("by"),
        "Dates": " to ".join(read.dates) if read.dates else None,
    }
    document = found.document
    document.source = {name: value for name, value in source.items() if value}
    document.notes = list(dict.fromkeys([*read.notes, *document.notes]))
    document.command = _repeat(file, reading | analysis)
    page = document.html()
    target = _destination(out, file, words, data)  # a name may have been taken meanwhile
    write_together({target: sealed(page, data)})
    print(*document.notes, sep="\n")
    print(f"\n{found.conclusion}\n\nWrote {target}")
