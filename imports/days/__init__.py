"""What a roster's cells say besides their shifts: on-call, own times, second duties, part days, posts and notes."""
