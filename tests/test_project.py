"""Rules about the project itself."""

import ast
import re
import tomllib
from importlib.util import resolve_name
from math import inf
from pathlib import Path

import pytest
import yaml

import laplace_lib as ll

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
LIBRARY = ROOT / "laplace_lib"
SOURCES = {path.relative_to(LIBRARY).as_posix(): path.read_text("utf-8") for path in LIBRARY.rglob("*.py")}
# Each may import those on the lines above its own.
LAYERS = [
    {"simulation"},
    {"families", "sample"},
    {"fitting"},
    {"gof"},
    {"selection"},
    {"reading"},
    {"datasets"},
    {"plots"},
    {"reporting"},
    {"notebook"},
    {"command"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}
FRONT_DOORS = {"__init__.py", "notebook/cli.py"}  # the public names, and the released name of the command
NAMEDTUPLE_METHODS = {"_replace", "_asdict", "_fields"}
SCIPY_HOOKS = {"_ShapeInfo", "_parse_args", "_uncensor"}  # scipy has no public way to these


def test_the_version_is_set_once_and_the_citation_is_in_step():
    assert PROJECT["dynamic"] == ["version"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == ll.__version__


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


def imported_names(file, source):
    """Yield the absolute name, in parts, of all that a file of the library imports, in functions too."""
    package = ".".join(["laplace_lib", *Path(file).parent.parts])
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}".split(".") for alias in node.names)


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def upward_imports(file, source):
    """Return the imports that break the layers. The private modules at the top level lie below them all."""
    own = Path(file).parts[0].removesuffix(".py")
    own_height = -1 if is_private(own) else HEIGHT[own]
    found = []
    for parts in imported_names(file, source):
        target = parts[1] if len(parts) > 1 else ""
        if parts[0] != "laplace_lib" or target == own or target.startswith("_"):
            continue
        if HEIGHT.get(target, inf) >= own_height:  # the package and its public names lead to every layer
            found.append(".".join(parts))
    return found


def is_own(node):
    return ast.unparse(node) in ("self", "cls", "super()")


def private_names_used(file, source):
    """Return the underscored names that a file imports, or uses on anything but self, cls or super()."""
    found = set()
    for parts in imported_names(file, source):
        if not ROOT.joinpath(*parts).with_suffix(".py").exists():  # a module such as _checks is shared
            found.add(parts[-1])
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute) and not is_own(node.value):
            found.add(node.attr)
    return sorted(filter(is_private, found - NAMEDTUPLE_METHODS - SCIPY_HOOKS))


def faults(check, spared=()):
    return {file: found for file in SOURCES if file not in spared and (found := check(file, SOURCES[file]))}


def test_imports_run_one_way():
    assert faults(upward_imports, spared=FRONT_DOORS) == {}


@pytest.mark.parametrize(
    "file, source",
    [
        ("gof/power.py", "import laplace_lib.reporting"),
        ("gof/power.py", "import numpy, laplace_lib.reporting.page as page"),
        ("gof/power.py", "from laplace_lib.reporting import page"),
        ("gof/power.py", "from laplace_lib import report"),
        ("gof/power.py", "from laplace_lib import compare"),
        ("gof/power.py", "import laplace_lib as ll"),
        ("gof/power.py", "def late():\n    from laplace_lib.reporting.page import Page"),
        ("gof/__init__.py", "from .. import selection"),
        ("gof/statistics/edf.py", "from ...reporting import page"),
        ("families/base.py", "from ..sample import grid"),
        ("families/base.py", "from ..fitting.fit import fit"),
        ("sample/grid.py", "from ..families import base"),
        ("sample/grid.py", "from ..fitting import cells"),
        ("selection/comparison.py", "from .. import plots"),
        ("plots.py", "from .reporting import page"),
        ("_checks.py", "from .simulation import simulate"),
    ],
)
def test_an_upward_import_is_found(file, source):
    assert len(upward_imports(file, source)) == 1


def test_imports_from_below_and_from_the_same_folder_pass():
    source = "import numpy, laplace_lib.fitting; from .._checks import Array; from . import testing"
    assert upward_imports("gof/power.py", source) == []


def test_no_module_uses_the_underscored_names_of_another():
    assert faults(private_names_used) == {}


@pytest.mark.parametrize(
    "source, found",
    [
        ("from .testing import _plan", ["_plan"]),
        ("from laplace_lib._checks import _has_masked as masked", ["_has_masked"]),
        ("from . import testing; testing._plan()", ["_plan"]),
        ("self.test._at_floor", ["_at_floor"]),
        ("fit(x)._terms = 1", ["_terms"]),
        ("self._a, cls._b, super()._c, row._replace(), type(x).__name__", []),
        ("from .. import _checks; from .._files import bundled", []),
    ],
)
def test_the_use_of_an_underscored_name_is_found(source, found):
    assert private_names_used("gof/power.py", source) == found


def test_only_the_ledger_reads_printed_numbers():
    assert [file for file, source in SOURCES.items() if '"published"' in source] == ["notebook/ledger.py"]


def test_the_rows_from_a_paper_to_its_code_name_what_exists():
    readme = (ROOT / "README.md").read_text("utf-8")
    rows = re.findall(r"^\d\. (`.+)$", readme, re.MULTILINE)
    in_docstring = re.split(r"\n\d\. ", ll.__doc__)[1:]
    assert len(rows) == len(in_docstring) == 5
    for row, words in zip(rows, in_docstring):
        for name in re.findall("`(.+?)`", row):
            assert name in words
            assert name in SOURCES or name in ll.__all__ or name.strip('"') in ll.gof.statistics.STATISTICS
