"""Goodness-of-fit statistics, their null laws, and the tests built from them."""
