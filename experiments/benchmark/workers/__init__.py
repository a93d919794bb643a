"""Scripts that run under another Python or another commit, and so import nothing else of the benchmark."""
