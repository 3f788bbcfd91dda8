"""From a TOML file and the installed plugins to checked components."""
