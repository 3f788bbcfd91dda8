"""Stage 1: from a CSV file or a workbook to rows of text."""
