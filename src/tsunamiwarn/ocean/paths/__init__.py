"""Routes across the sea: distances, shelter and tsunami travel times."""
