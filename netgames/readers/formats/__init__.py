"""A parser for each file format that says what it is."""
