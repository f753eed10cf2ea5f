"""Parse the command line, run the command, and report a failure in one line."""

import argparse
import codecs
import io
import logging
import re
import signal
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from .. import __version__
from .._files import user_path
from ..reading.options import READ_OPTIONS

# The options of `report`, each with its placeholder and meaning.
# They stay text here: what checks them is slow to import.
READING = {name: (option.placeholder, option.meaning) for name, option in READ_OPTIONS.items()}
ANALYSIS = {
    "families": ("NAMES", "separated by commas; default: all"),
    "dependence": ("D", "auto (the default), serial or none"),
    "resolution": ("STEP", "to which the values were rounded; auto (the default) or none"),
    "heap": ("VALUE", "a value to set aside, such as 0; auto (the default) or none"),
    "quantiles": ("P,P", "their probabilities; default: 0.01,0.05,0.95,0.99"),
    "statistic": ("NAME", "of the test; default: ad"),
    "level": ("P", "of the tests; default: 0.05"),
    "n_resamples": ("N", "the most behind a p-value; default: 9999"),
    "seed": ("N", "default: 1"),
    "n_jobs": ("N", "workers, or -1 for all; default: 1"),
}
NO_FLAG = re.compile(r"-[^a-zA-Z-]|-{3,}$|-inf")  # values such as -999,-888, which argparse takes for flags
SHIELD = "\0"  # hides such a value's dash; no real argument can hold it
SPELLINGS = {"≤": "<=", "≥": ">=", "±": "+/-", "²": "2", "ₙ": "n", "μ": "mu", "σ": "sigma", "−": "-"}


def _run(arguments: argparse.Namespace) -> None:
    from .output_folder import run
    from .runner import NotebookFailed

    try:
        run(arguments)
    except NotebookFailed as error:
        raise ValueError(error) from error


def _copy(arguments: argparse.Namespace) -> None:
    from .student_copies import copy

    copy(arguments)


def _homework(arguments: argparse.Namespace) -> None:
    from ..notebook.parameters import converted
    from .homework import write_course

    write_course(user_path(arguments.folder), converted({"seed": arguments.seed})["seed"])


def _report(arguments: argparse.Namespace) -> None:
    from .report_page import write_report

    def given(names: Iterable[str]) -> dict[str, str]:
        return {name: value for name in names if (value := getattr(arguments, name)) is not None}

    write_report(user_path(arguments.file), given(READING), given(ANALYSIS), arguments.out)


def _add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a text file such as CSV, or a workbook")
    parser.add_argument(
        "--out", metavar="PATH", help="the page, or a folder for it; default: here, named after the data"
    )
    for title, options in (("reading the file", READING), ("the analysis", ANALYSIS)):
        group = parser.add_argument_group(title)
        for name, (placeholder, meaning) in options.items():
            group.add_argument(f"--{name.replace('_', '-')}", metavar=placeholder, help=meaning)
    parser.set_defaults(command=_report)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="laplace-notebooks", description="Notebooks on the Laplace family.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="{report,run,copy,homework}")
    _add_report(commands.add_parser("report", help="say which distribution fits your data, on one HTML page"))
    runs = commands.add_parser("run", help="execute notebooks")
    runs.add_argument(
        "notebooks", nargs="*", help="numbers such as 01 04, or paths of your own; default: all six"
    )
    runs.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter",
    )
    runs.add_argument("--out", default="build", metavar="DIR", help="where to write; default: build")
    runs.add_argument("--html", action="store_true", help="also write each as one HTML file")
    runs.set_defaults(command=_run)
    copies = commands.add_parser("copy", help="hand out notebooks to edit; never overwrites a file")
    copies.add_argument("folder", metavar="DIR")
    copies.add_argument("--without-solutions", action="store_true", help="leave out the worked solutions")
    copies.set_defaults(command=_copy)
    for each in (runs, copies):
        each.add_argument(
            "--parts", metavar="NAMES", help="some of lesson,exercises,data,study,record; default: all"
        )
    homework = commands.add_parser("homework", help="write an nbgrader course; never overwrites a file")
    homework.add_argument("folder", metavar="DIR")
    homework.add_argument("--seed", required=True, metavar="N", help="sets the samples; keep it secret")
    homework.set_defaults(command=_homework)
    return parser


def _unshielded(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_unshielded, value))
    return value.removeprefix(SHIELD) if isinstance(value, str) else value


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = _parser()
    parsed, unknown = parser.parse_known_args(
        [SHIELD + each if NO_FLAG.match(each) else each for each in words]
    )
    if unknown:
        parser.error(f"unrecognized arguments: {' '.join(_unshielded(unknown))}")
    return argparse.Namespace(**{name: _unshielded(value) for name, value in vars(parsed).items()})


def _spelled(error: Any) -> tuple[str, int]:
    """Spell in ASCII the characters that the output's encoding lacks."""
    lacking = error.object[error.start : error.end]
    return "".join(SPELLINGS.get(each, ascii(each)[1:-1]) for each in lacking), error.end


def main(argv: Sequence[str] | None = None) -> int:
    codecs.register_error("laplace_spelled", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="laplace_spelled")
    arguments = _parse(sys.argv[1:] if argv is None else argv)
    logging.disable(logging.ERROR)  # a failure is reported once, below
    callers_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        arguments.command(arguments)
    except (ValueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted; earlier output is unchanged.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, callers_handler)
        logging.disable(logging.NOTSET)
    return 0
