"""One view to a file. Each has its markup, its actions and a ``render`` of the state."""
