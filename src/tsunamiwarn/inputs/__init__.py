"""All that comes in: waveform files, sea-level files, other agencies' catalogues, and the live feeds of each."""
