"""The interfaces that plugins implement, and those that they call."""
