"""The paper's figures and claims, and the benchmarks."""
