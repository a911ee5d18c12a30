"""What the types that come with a test rating share: datasheet parameters and the ISO 9806 equation."""
