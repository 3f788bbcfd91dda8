"""The table reader, in four stages: `files`, `cells`, `columns` and `builder`."""
