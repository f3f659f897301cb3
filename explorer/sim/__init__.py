"""The lattice: sampling, stepping, ancestry, ensembles and estimates."""
