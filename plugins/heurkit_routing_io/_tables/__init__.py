"""The table reader. `stop_table` runs its stages: `files`, `cells`, `columns` and `assembly`."""
