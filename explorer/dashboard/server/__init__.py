"""Listening, the names that the server answers to, and who gets in."""
