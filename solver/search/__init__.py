"""The search: column generation over whole lines. docs/engine.md explains it."""
