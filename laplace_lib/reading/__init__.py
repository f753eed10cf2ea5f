"""Samples from files as people have them. What cannot be read with certainty is an error."""
