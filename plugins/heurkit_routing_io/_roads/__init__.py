"""Travel times from routing services."""
