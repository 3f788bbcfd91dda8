"""What an instance is, and how a tour is driven through it."""
