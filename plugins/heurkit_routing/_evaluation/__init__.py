"""Incremental evaluation: the solution that a chain holds, and the parts that price its moves."""
