"""Recorded or synthetic waveforms through the engine, and the files that a replay leaves."""
