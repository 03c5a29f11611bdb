"""From threat to message: the decision, the bulletins and their delivery."""
