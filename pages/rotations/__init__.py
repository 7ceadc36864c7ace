"""The pages on which a rotation is entered, checked and designed."""
