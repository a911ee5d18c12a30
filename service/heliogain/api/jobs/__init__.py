"""Studies that run in the background, for callers that send `Prefer: respond-async`."""
