"""The whole engine against recorded and synthetic waveforms."""
