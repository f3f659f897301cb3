"""Diversity along the route of an invasion, from the homeland to the margin."""
