"""An invasion of a map, which has walls, poor habitat and homelands."""
