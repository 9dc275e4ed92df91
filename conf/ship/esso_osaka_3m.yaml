# The 3 m tank model of the Esso Osaka. Figures: Osaka University, as in esso_osaka.yaml, whose
# coefficients it shares except for those below. Try it with port=pond.
defaults:
  - esso_osaka
  - _self_

name: Esso Osaka, 3 m model
length_m: 3.0
breadth_m: 0.48925
draft_m: 0.20114
water_density_kgpm3: 998.0
inertia: {xG: 0.03119}
hull: {Xvr: -0.0081}            # the laboratory's two ships differ here; see docs/model.md
propeller: {diameter_m: 0.084, max_ahead_rps: 20.0, max_astern_rps: 20.0}
rudder: {area_m2: 0.01063}
# The thrusters' revolutions are the 150 m ship's, by Froude similarity.
bow_thruster: {diameter_m: 0.05, x_m: 1.35, max_rps: 29.98, cutoff_mps: 0.24765}
stern_thruster: {diameter_m: 0.05, x_m: -1.3, max_rps: 29.98, cutoff_mps: 0.24765}
windage: {AT_m2: 0.13544, AL_m2: 0.52038, AOD_m2: 0.1423, C_m: -0.01299, CBR_m: -0.06209, HBR_m: 0.294, HC_m: 0.10359}
