"""The tab "Your data"."""
