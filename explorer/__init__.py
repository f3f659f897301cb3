"""Genetic drift in range expansions."""
