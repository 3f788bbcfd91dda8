"""Variants × instances × seeds: planning, running, storing and judging."""
