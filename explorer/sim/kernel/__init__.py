"""The compiled lattice: lanes, sampling, and a generation forward and backward."""
