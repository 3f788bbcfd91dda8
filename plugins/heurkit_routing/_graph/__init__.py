"""The instance as numbered nodes, legs and time segments, on which both evaluations work."""
