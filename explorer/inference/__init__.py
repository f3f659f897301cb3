"""From an experiment's counts to its laws, its regime and its N_e."""
