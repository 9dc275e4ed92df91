# AN ESTIMATE from main particulars. Check it with `berthing trials` before trusting its plans.
# Hull: Yoshimura and Masumoto (2012), and Holtrop (1984). docs/ships.md gives the formulas.
# Note: it is assumed that the engine takes 60 s from stop to full, it starts astern only below 9.1 kn, the steering turns at 2.33°/s, a thruster takes 15 s.
# Tracked runs draw it with these doubts: resistance 10%, thrust 15%, astern 20%, rudder 20%, damping 10%, cross flow 25%, added mass 15%, thrusters 10%, wind 10%.
# Borrowed from the Esso Osaka, whose file explains every key:
#   hull: X0A over the resistance ahead
#   propeller: xP, Js_low, Js_high, A, B
#   rudder: max_deg, xR, kxR, CPR
#   bow_thruster: KT_starboard, cutoff_mps, aY, aN
#   stern_thruster: KT_starboard, cutoff_mps, aY, aN
name: Ferry (estimate)
estimate: true
assumed: ['it is assumed that the engine takes 60 s from stop to full, it starts astern only below 9.1 kn, the steering
    turns at 2.33°/s, a thruster takes 15 s']
length_m: 150.0
length_overall_m: null
breadth_m: 24.0
draft_m: 6.2
air_draft_m: null
coefficients_at_depth: false
friction_share: 0.740098
sea_speed_mps: 6.68778
water_density_kgpm3: 1025.0
air_density_kgpm3: 1.22
gravity_mps2: 9.80665
inertia: {m: 0.1792, mx: 0.00896, my: 0.129014, I: 0.0204608, xG: -0.0166667}
hull: {model: standard, R0: 0.00845337, RL: 6.6191e-05, RW: 9.28961, Xvv: -0.07696, Xvr: -0.0378781, Xrr: 0.000384,
  Xvvvv: 0.501472, Yv: -0.255292, Yr: 0.05376, Yvvv: -1.63625, Yvvr: -0.75, Yvrr: -0.825, Yrrr: -0.051, Nv: -0.0826667,
  Nr: -0.0378062, Nvvv: -0.2736, Nvvr: -0.62112, Nvrr: -0.10825, Nrrr: -0.0336, X0A: -0.012603, CD: 0.5478, CrY: 2.188,
  CrN: 1.3354, max_drift_deg: 25.0, max_yaw_rate: 1.5}
propeller:
  diameter_m: 4.6
  pitch_ratio: 1.0
  max_ahead_rps: 1.24931
  max_astern_rps: 0.999448
  rate_rps2: 0.0208218
  reversing_mps: 4.68144
  tP: 0.138
  wP0: 0.23
  Cw: 4.0
  xP: -0.517
  k0: 0.45
  k1: -0.276128
  k2: -0.14
  KT_stopped: 0.3225
  C3: -0.302562
  C6: -0.302562
  C7: 0.024567
  C10: 0.0
  Js_low: -0.35
  Js_high: -0.06
  A: [-0.000153717, 0.0155468, -0.0095927, -0.0114217, -0.00108575, 0.00988456, 0.00331172, 0.00178233]
  B: [6.81023e-05, -0.00616812, 0.00381373, 0.00453367, 0.000437801, -0.00420289, 0.000122, 0.000121611]
rudder: {area_m2: 20.0, aspect_ratio: 1.6, max_deg: 35.0, rate_degps: 2.33, xR: -0.5, tR: 0.39, aH: 0.32256, xH: -0.4,
  lR: -0.9, kx: 0.55, kxR: 0.144, epsilon: 0.8586, CPR: -0.176, gammaP: 0.324576, gammaN: 0.324576}
bow_thruster: {kind: tunnel, x_m: 62.0, y_m: 0.0, diameter_m: 2.2, max_rps: 4.81013, rate_rps2: 0.320675, KT_starboard: 0.36,
  KT_port: -0.36, cutoff_mps: 2.5722, aY: -5.83, aN: -3.44}
stern_thruster: {kind: tunnel, x_m: -60.0, y_m: 0.0, diameter_m: 2.0, max_rps: 7.33499, rate_rps2: 0.488999, KT_starboard: 0.17,
  KT_port: -0.17, cutoff_mps: 2.5722, aY: -2.56, aN: -7.46}
windage: {AT_m2: 560.0, AL_m2: 2700.0, AOD_m2: 900.0, C_m: 1.0, CBR_m: 5.0, HBR_m: 25.0, HC_m: 9.5}
spread: {resistance: 0.1, thrust: 0.15, astern: 0.2, rudder: 0.2, damping: 0.1, cross_flow: 0.25, added_mass: 0.15,
  thrusters: 0.1, wind: 0.1}
