"""Stage 3: the mapping from columns to attributes, and its checks."""
