"""The catalogue of ordinary seismicity: read from the journal, selected, counted, exported and drawn."""
