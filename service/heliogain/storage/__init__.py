"""What outlives a request: the site cache, the data directory, jobs and rate counts."""
