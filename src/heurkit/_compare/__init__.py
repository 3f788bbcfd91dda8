"""Comparisons of variants × instances × seeds: planning, running, storage and statistics."""
