"""Moment tensors from recorded waveforms, as figures and as a picture."""
