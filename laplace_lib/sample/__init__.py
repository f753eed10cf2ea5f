"""What a sample is like: its grid and its dependence, found once and kept in one record."""
