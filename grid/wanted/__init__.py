"""Wanted days as the pages show them: their marks, and why one was lost."""
