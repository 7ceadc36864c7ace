"""Who takes which post: proposing it in turn, and keeping it once it is published."""
