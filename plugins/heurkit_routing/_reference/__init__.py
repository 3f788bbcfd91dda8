"""Evaluation from scratch, in plain Python. The incremental evaluation is held to it."""
