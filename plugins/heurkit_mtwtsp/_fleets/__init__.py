"""The solution of a fleet: a tour whose parts know whose each stop is, and its neighborhoods."""
