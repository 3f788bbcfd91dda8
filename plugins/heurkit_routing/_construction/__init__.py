"""Routes made without a search: initial solutions and repairs."""
