"""N_e from runs of the lattice: the methods, the coarser twin and the ensemble."""
