"""Measures the engine beside its peers. docs/benchmark.md has the method and the figures."""
