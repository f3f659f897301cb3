"""One command to a file, which has its name. Each is found without being listed."""
