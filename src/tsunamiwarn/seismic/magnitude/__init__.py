"""From a located earthquake and its records to magnitudes, duration and the signs of a slow source."""
