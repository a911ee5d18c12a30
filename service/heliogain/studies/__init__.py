"""The questions the service answers. Each is a plain Python call."""
