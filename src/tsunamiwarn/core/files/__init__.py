"""Reading the text files that people type or export."""
