"""The tab "Theory"."""
