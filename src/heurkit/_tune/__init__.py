"""Parameter tuning: searches the variants' settings, and validates the best on unseen runs."""
