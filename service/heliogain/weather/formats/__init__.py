"""One reader for each format. A reader returns None for a file that is not its own."""
