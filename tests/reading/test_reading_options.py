"""The reader's options are declared once, and every way into the reader offers them all."""

import inspect
import re
import warnings

import pytest

import laplace_lib as ll
from laplace_lib.command.arguments import main
from laplace_lib.notebook import samples
from laplace_lib.notebook.parameters import CONVERTERS
from laplace_lib.reading.options import READ_OPTIONS, ReadOptions
from laplace_lib.reading.table import read_table
from laplace_lib.sample.codes import SuspectCode


def test_read_sample_takes_and_documents_the_declared_options():
    _, *arguments = inspect.signature(ll.read_sample).parameters.values()
    declared = {name: option.default for name, option in READ_OPTIONS.items()}
    assert {each.name: each.default for each in arguments} == declared
    assert set(re.findall(r"^(\w+) : ", inspect.getdoc(ll.read_sample), re.M)) >= set(declared)


def test_the_command_and_the_notebooks_offer_every_option(capsys):
    with pytest.raises(SystemExit):
        main(["report", "--help"])
    assert set(re.findall(r"--(\w+)", capsys.readouterr().out)) >= set(READ_OPTIONS)
    assert set(CONVERTERS) >= set(READ_OPTIONS)


def test_the_warning_follows_the_code_and_not_the_words_of_a_note(tmp_path, recwarn):
    warnings.simplefilter("ignore", ResourceWarning)  # an earlier test's kernel may be collected now
    path = tmp_path / "rain.csv"
    path.write_text("# this looks like a code for a missing value\nrain\n1.5\n2.5\n0.5\n3.5\n")
    assert "looks like a code" in ll.read_sample(path).attrs["notes"][0]
    assert not recwarn
    path.write_text("rain\n1.5\n-99.99\n2.5\n0.5\n-99.99\n3.5\n")
    assert read_table(path, ReadOptions()).suspect_codes == (SuspectCode(-99.99, 2),)
    ll.read_sample(path)
    assert [str(each.message) for each in recwarn] == [SuspectCode(-99.99, 2).note]


def test_a_bundled_data_set_is_named_without_its_file():
    name = next(name for name in ll.datasets.NAMES if name != "inpc")
    _, notes = samples.read_data({"data": name, "transform": "none"})
    assert f"from {name!r};" in notes[0]
