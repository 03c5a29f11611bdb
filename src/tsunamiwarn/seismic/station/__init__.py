"""Single-station modules: from packets to picks, amplitudes and shaking."""
