"""Sea level as it is stored and sent: DART files, tide-gauge tables and tide channels."""
