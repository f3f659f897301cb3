"""Pure functions that propose layouts. Nothing outside this folder guesses."""
