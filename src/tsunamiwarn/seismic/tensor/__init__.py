"""The moment tensor from the W phase (Kanamori & Rivera 2008; Duputel et al. 2012)."""
