"""Read samples from text files and workbooks. What cannot be read with certainty is an error."""
