"""The cells that differ from the rotation or from the nurses' picks: how many there are, and why each does."""
