"""The wave: its paths across the sea, its forecast, and what the gauges see of it."""
