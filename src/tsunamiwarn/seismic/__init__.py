"""Seismology: from packets to picks, and from picks to an earthquake's origin and magnitude."""
