"""The tab "Front"."""
