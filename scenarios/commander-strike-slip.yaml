version: 1
title: A strike-slip earthquake by the Commander Islands, whose expected heights fall once its mechanism is known
seed: 1
duration_s: 1200
network: far-east
sources:
  - {at_s: 120, latitude: 54.3, longitude: 165.3, depth_km: 17, mw: 7.8, strike_deg: 310, dip_deg: 85, rake_deg: 175}
expected:
  events: 1
  epicentre_within_km: 50
  magnitude_within: 0.15
  mechanism_within_deg: 20
  alerted_zones: [commander-islands]
  ends_clear: false  # Our own mechanism is no decisive evidence: levels fall only after ten minutes, and not all.
