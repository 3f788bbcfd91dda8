"""The roles that plugins fill, and what they are handed."""
