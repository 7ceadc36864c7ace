"""Days that are owed: how they are earned, given back, and carried from period to period."""
