"""The continuum: speed, profile, regimes, phase diagram and drift."""
