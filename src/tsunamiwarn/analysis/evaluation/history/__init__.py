"""Rule sets against the earthquakes and tsunamis of the past."""
