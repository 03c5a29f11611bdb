"""Work on the past and on synthetic data."""
