"""Self-rostering: nurses pick their own shifts, and the rules are held as they do."""
