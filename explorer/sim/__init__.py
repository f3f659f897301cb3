"""The lattice. Here are the verbs and their results, and in the folders the jobs behind them."""
