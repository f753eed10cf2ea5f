"""Which family to use: the one ranking, and `compare`."""
