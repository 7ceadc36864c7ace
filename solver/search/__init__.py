"""The search: column generation over whole lines, and annealing. docs/engine.md explains it."""
