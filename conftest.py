"""Fixtures for the tests and the docstring examples. Neither may reach a real data service."""

import os
from pathlib import Path

import pytest

import laplace_lib as ll
from laplace_lib.command.runner import ONE_THREAD
from laplace_lib.notebook.slider import MIME

os.environ["LAPLACE_OFFLINE"] = "1"
os.environ.update(ONE_THREAD)  # nbval's kernels then compute as the runner's do
collect_ignore = ["tests/released"]  # old notebooks that tests run as data; nbval must not


@pytest.fixture
def reference():
    """Material that may not be redistributed; maintainers keep it beside LAPLACE_DATA_DIR."""

    def find(name):
        folder = Path(os.environ.get("LAPLACE_DATA_DIR", "missing/data")).parent / name
        if not folder.is_dir():
            pytest.skip(f"there is no folder {name} beside LAPLACE_DATA_DIR")
        return folder

    return find


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a file whose name tells the reader nothing."""

    def writer(content, encoding="utf-8"):
        path = tmp_path / "download"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return writer


def pytest_configure(config):
    config.addinivalue_line("markers", "outside_data: uses the INPC series, the papers or real downloads")


def pytest_collectstart(collector):
    """nbval skips images, and a slider is one too: its rounded positions may differ between machines."""
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += (MIME,)


def inpc_is_missing():
    """The reason, if the series is not at hand. With LAPLACE_REQUIRE_DATA=1 its tests fail instead."""
    try:
        ll.datasets.load("inpc")
    except ll.datasets.DataUnavailable as error:
        return None if os.environ.get("LAPLACE_REQUIRE_DATA", "0") not in ("", "0") else str(error)


def cell_needs_inpc(item):
    return hasattr(item, "cell") and "needs-inpc" in item.cell.metadata.get("tags", [])


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    """Mark what needs outside material. Without the series, a cell that shows it runs and is not compared."""
    reason = inpc_is_missing()
    notebooks = {item.path for item in items if cell_needs_inpc(item)}
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        if fixtures & {"inpc", "reference"} or item.path in notebooks:
            item.add_marker(pytest.mark.outside_data)
        if reason and cell_needs_inpc(item):
            item.options["check"] = False


@pytest.fixture
def inpc():
    if reason := inpc_is_missing():
        pytest.skip(reason)
    return ll.datasets.load("inpc")


@pytest.fixture
def flood():
    return ll.datasets.load("flood")
