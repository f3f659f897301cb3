"""The front on a plane, where it breaks into sectors."""
