"""The messages between a page in a browser and its state in Python."""
