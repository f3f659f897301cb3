"""All that is compiled: lanes, sampling, and a generation forward and backward."""
