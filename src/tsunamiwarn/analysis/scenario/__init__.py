"""Synthetic earthquakes for drills, the demo and evaluation: a short file in, seeded records out."""
