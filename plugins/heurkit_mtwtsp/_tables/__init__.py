"""Tables of stops, as people type and save them. `table.py` has the steps in order."""
