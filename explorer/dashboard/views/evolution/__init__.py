"""The tab "Evolution"."""
