# A tug of about 30 t at each end. The rates and the fade are our assumptions; see docs/actuators.md.
# x_L is in ship lengths forward of midship, and rise_s is the time from no force to the bollard pull.
# max_weight_share holds the pull to that share of a small ship's weight.
bow: {x_L: 0.36, bollard_pull_kN: 300, fade_kn: 6, rise_s: 20, rate_degps: 3, sector_deg: null,
  max_weight_share: 0.01}
stern: {x_L: -0.36, bollard_pull_kN: 300, fade_kn: 6, rise_s: 20, rate_degps: 3, sector_deg: null,
  max_weight_share: 0.01}
