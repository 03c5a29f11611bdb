"""From sea-level records to observed waves, and from those to a better forecast."""
