"""Genealogies: tracing them, their statistics and their files."""
