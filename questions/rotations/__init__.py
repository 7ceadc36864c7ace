"""What the question that designs a rotation needs: what is asked for, and what is said of a cycle."""
