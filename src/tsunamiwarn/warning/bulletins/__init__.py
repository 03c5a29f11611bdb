"""Messages for the centres: numbered bulletins as text and CAP, and solutions as QuakeML."""
