"""Read samples from text files and workbooks. What cannot be read with certainty is an error."""

import lazy_loader

# The command imports `options` alone; `ll.reading.sample` must still need no import after that.
__getattr__, __dir__, _ = lazy_loader.attach(__name__, ["sample"])
