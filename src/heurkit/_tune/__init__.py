"""Searches the settings of a comparison's variants, and tests what it finds on unseen runs."""
