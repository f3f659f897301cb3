"""An experimenter's own table of edges or heterozygosity, and what follows from it."""
