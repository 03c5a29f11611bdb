"""What made a signal: an earthquake near or far, a blast, sound or noise."""
