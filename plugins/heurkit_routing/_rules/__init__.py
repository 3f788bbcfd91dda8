"""The built-in rules, written with public names only, as a third party would."""
