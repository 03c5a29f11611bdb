"""From picks to located earthquakes."""
