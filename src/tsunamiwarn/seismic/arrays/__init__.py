"""Seismic arrays: a group of close sensors acts as one station with a beam."""
