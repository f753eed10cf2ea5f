"""Goodness-of-fit statistics, their null laws, and the tests built from them."""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach(__name__, ["power", "statistics", "testing"])
