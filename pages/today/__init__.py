"""The head's home, and the sick call that starts from it."""
