"""From a source to the wave: sea-floor displacement, long-wave propagation and coastal heights."""
