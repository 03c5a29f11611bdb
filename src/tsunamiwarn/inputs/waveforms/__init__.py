"""Where packets come from: recorded files and FDSN services."""
