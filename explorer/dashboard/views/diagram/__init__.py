"""The tab "Diagram"."""
