# The moment tensor from the W phase; docs/tensor.md explains it. Every key may be left out, and so may this file.
version: 1

from_magnitude: 6.5
# Seconds after the origin. At the first, the windows of stations within 12 degrees have closed; at the last, all have.
# An empty list turns the inversion off.
attempts_after_s: [360, 480, 660, 900, 1200, 1600, 2200]
replay_delay_s: 5   # in a replay, the result counts this long after it was asked for
time_limit_s: 120   # live, an inversion that runs longer is stopped
# Mww is not preferred while the other scales stand this far above it: it may have missed part of the rupture. Judgement.
largest_shortfall: 0.5

# By the magnitude known beforehand. Unverified: after Duputel et al. (2012).
bands:
  - {from_magnitude: 8.0, low_mhz: 1.0, high_mhz: 5.0}
  - {from_magnitude: 7.5, low_mhz: 1.7, high_mhz: 6.7}
  - {from_magnitude: 7.0, low_mhz: 2.0, high_mhz: 8.3}
  - {from_magnitude: 0.0, low_mhz: 4.0, high_mhz: 10.0}

# All that follows is judgement, chosen on the real records of docs/tensor.md.
stations:
  nearest_deg: 5
  farthest_deg: 90
  enough: 5                   # with fewer stations than this, records that end early are taken, and then nearer ones:
  nearest_mechanism_deg: 3.5  # from here they still give the mechanism,
  nearest_magnitude_deg: 1    # and from here the magnitude alone,
  near_up_to_magnitude: 7.5   # of a source no larger than this
  most_channels: 150
  shortest_corner_s: 25       # of a seismometer

# A solution counts only if it has all of these.
quality:
  channels: 5
  stations: 3
  kept_share: 0.35         # of the channels tried, beyond the five that fit anything
  variance_reduction: 0.7  # of many channels; few need more
  condition: 100           # at most, of the least-squares design
  doubtful_condition: 30   # above this the magnitude's error grows
