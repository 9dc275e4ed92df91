# A real ship with its pilot card and its wheelhouse poster: a laden bitumen tanker, from its builder's trial of
# 2014, second-hand from lofxbaytu/Simosa-BRM. Copy this file for your own card, and leave out what you lack.
name: Bitumen tanker
type: tanker
length_m: 99.0
length_overall_m: 105.5
breadth_m: 18.0
draft_m: 5.7
block_coefficient: 0.738
propeller_diameter_m: 3.7
pitch_ratio: 0.693
rudder_area_m2: 10.27
steering_rate_degps: 3.42
bow_thruster: {thrust_kN: 49, run_up_s: 35}
card:
  telegraph:
    dead_slow: {rpm: 70, kn: 5.0}
    slow: {rpm: 80, kn: 6.0}
    half: {rpm: 100, kn: 7.5}
    full: {rpm: 135, kn: 10.5}
  sea_speed: {rpm: 183, kn: 14.5, kW: 2795}
  astern_rpm: 150
  crash_stop: {from_kn: 14.5, reach_m: 1191, seconds: 259, astern_after_s: 115}
  coasting: {from_kn: 14.1, to_kn: 5, reach_m: 1250, seconds: 258}
  turning: {from_kn: 14.5, port: {advance_m: 278, tactical_m: 277}, starboard: {advance_m: 273, tactical_m: 340}}
  zigzag: {angle_deg: 20, overshoot_deg: 20}
  thruster_turn_degpmin: 20
