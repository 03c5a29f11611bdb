"""The protected coast: its zones, towns and warning centres."""
