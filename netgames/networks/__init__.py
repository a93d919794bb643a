"""Networks: their form in memory, generators, a cache, and readers of files."""
