"""The formats besides tables, and what all readers share."""
