"""Fixtures for the tests and the docstring examples. Neither may reach a real data service."""

import os
from pathlib import Path

import pytest

import laplace_lib as ll

os.environ["LAPLACE_OFFLINE"] = "1"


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
def inpc():
    try:
        return ll.datasets.load("inpc")
    except ll.datasets.DataUnavailable as error:
        (pytest.fail if os.environ.get("LAPLACE_REQUIRE_DATA") else pytest.skip)(str(error))


@pytest.fixture
def flood():
    return ll.datasets.load("flood")
