"""Rules about the project itself."""

import ast
import re
import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
LAYERS = [
    "simulation",
    "sample",
    "families",
    "fitting",
    "gof",
    "selection",
    "reading",
    "datasets",
    "plots",
    "report",
    "notebook",
    "command",
]


def test_conda_and_pip_ask_for_the_same_packages():
    conda = [
        each
        for each in yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
        if ">=" in each
    ]
    pip = ["python" + PROJECT["requires-python"], *PROJECT["dependencies"], *EXTRAS["lab"], *EXTRAS["test"]]
    assert sorted(each.replace("_", "-") for each in conda) == sorted(pip)


def test_every_dependency_is_pinned_by_name_and_version_alone():
    pins = [
        re.fullmatch(r"([\w-]+)==[\w.]+", line)[1]
        for line in (ROOT / "constraints.txt").read_text().splitlines()[1:]
    ]
    assert set(pins) == {
        each.split(">=")[0] for group in (PROJECT["dependencies"], *EXTRAS.values()) for each in group
    }


def test_imports_run_one_way_and_only_the_ledger_reads_printed_numbers():
    for path in (ROOT / "laplace_lib").rglob("*.py"):
        parts, source = path.relative_to(ROOT / "laplace_lib").with_suffix("").parts, path.read_text("utf-8")
        assert '"published"' not in source or parts == ("notebook", "ledger")
        if parts == ("notebook", "cli"):  # the released name of the command
            continue
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts) and parts[0] in LAYERS:
                used = {node.module.split(".")[0]} if node.module else {alias.name for alias in node.names}
                assert not used & set(LAYERS[LAYERS.index(parts[0]) + 1 :]), path
