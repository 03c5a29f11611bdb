version: 1
title: A great earthquake off Petropavlovsk-Kamchatsky
seed: 1
duration_s: 720
network: far-east
sources:
  - {at_s: 120, latitude: 52.4, longitude: 160.1, depth_km: 25, mw: 8.8, strike_deg: 215, dip_deg: 18, rake_deg: 90}
expected:
  events: 1
  epicentre_within_km: 50
  magnitude_within: 0.5
  mechanism_within_deg: 30
  highest_level: strong
  alert_by_s: 120
  ends_clear: false
