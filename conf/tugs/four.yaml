# Four tugs of about 50 t, for the largest ships. The rates and the fade are our assumptions, as in two.yaml.
bow: {x_L: 0.45, bollard_pull_kN: 500, fade_kn: 6, rise_s: 20, rate_degps: 3, sector_deg: null,
  max_weight_share: 0.01}
shoulder: {x_L: 0.25, bollard_pull_kN: 500, fade_kn: 6, rise_s: 20, rate_degps: 3, sector_deg: null,
  max_weight_share: 0.01}
quarter: {x_L: -0.25, bollard_pull_kN: 500, fade_kn: 6, rise_s: 20, rate_degps: 3, sector_deg: null,
  max_weight_share: 0.01}
stern: {x_L: -0.45, bollard_pull_kN: 500, fade_kn: 6, rise_s: 20, rate_degps: 3, sector_deg: null,
  max_weight_share: 0.01}
