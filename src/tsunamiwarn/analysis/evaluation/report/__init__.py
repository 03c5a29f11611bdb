"""Tables and figures, and their three forms: HTML, CSV and the terminal."""
