"""The built-in catalogue: TOML entries, each with its source."""
