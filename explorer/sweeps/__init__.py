"""Many models at once: files of points and results, sweeps, and live experiments."""
