"""The parts of the page, in a folder for each tab. Each is found without being listed."""
