"""Break feasibility and the cost of route duration, by concatenating time segments."""
