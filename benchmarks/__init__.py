"""Speed, memory and load. Run ``python -m benchmarks`` on a machine that is otherwise idle."""
