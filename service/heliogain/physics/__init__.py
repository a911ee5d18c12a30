"""Sun, sky, surfaces, shading, fluids and tanks: arrays in, arrays out."""
