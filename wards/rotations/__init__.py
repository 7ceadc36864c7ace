"""A ward's rotations: their lines as rules, and as text that is typed or pasted."""
