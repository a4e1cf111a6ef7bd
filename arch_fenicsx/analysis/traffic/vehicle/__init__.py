"""A vehicle on influence lines: its effects, and the search for where they are greatest."""
