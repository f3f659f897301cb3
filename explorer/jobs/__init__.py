"""Background work: the one kind of job, and the pool that does it. It knows no model."""
