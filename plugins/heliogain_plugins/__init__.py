"""The built-in collector types. Each registers through the same entry point as any outside plugin."""
