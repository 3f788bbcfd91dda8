"""The tour that a chain holds, and the parts that price its moves."""
