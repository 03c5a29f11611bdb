"""What every package shares: the data model, the journal, text files, times and errors."""
