"""The plan: final routes with their times, and the reason for each stop that is left out."""
