"""Stage 2: from the text of a cell to numbers, times, opening hours and coordinates."""
