"""The site cache and the data directory."""
