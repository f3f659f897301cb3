"""Who works on what, and for how long: ensembles, the pool, forecasts and progress."""
