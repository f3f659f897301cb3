"""The chance that an allele takes over the front."""
