"""The tab "Experiments"."""
