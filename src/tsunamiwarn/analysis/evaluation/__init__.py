"""What if we changed this rule? Rule sets scored on history and on waveforms, and the reach of a network."""
