"""Checking input, writing numbers, files, signals and numba's flags. No science."""
