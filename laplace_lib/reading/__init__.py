"""Read samples from text files and workbooks. What cannot be read with certainty is an error."""

from .._lazy import on_first_use

# The command imports `options` alone; `ll.reading.sample` must still need no import after that.
on_first_use(__name__, {}, parts=("sample",))
