# An invented ro-pax ferry of the kind that uses Nanko. `berthing estimate` makes conf/ship/ferry.yaml of it.
# For another ship start from container.yaml, since every figure here belongs to this one's size.
name: Ferry (estimate)
length_m: 150.0               # between perpendiculars
length_overall_m: null        # for the outline that must stay clear; null is length_m
breadth_m: 24.0
draft_m: 6.2
block_coefficient: 0.56
xG_m: -2.5                    # centre of gravity, forward of midship
harbour_full_kn: 10.0         # the speed at the most revolutions that a plan may use
astern_share: 0.8             # the most revolutions astern, over those ahead
propulsion: fixed_pitch       # or controllable_pitch, or pods
propellers: 1                 # or 2
propeller_offset_m: null      # with two, each one's distance from the centreline
propeller_diameter_m: 4.6
rudder_area_m2: 20.0          # of each rudder; null with pods
rudder_aspect_ratio: 1.6
coupled_rudders: true         # whether two rudders take one order
delays: true                  # the engine, the steering and the thrusters have usual delays; false for none
engine_run_up_s: null         # your own time from stop to harbour full
steering_rate_degps: null     # your own rate of the rudder, or of the pods' slewing
bow_thruster: {thrust_kN: 200.0, diameter_m: 2.2, x_m: 62.0}      # at the bollard; null for none
stern_thruster: {thrust_kN: 150.0, diameter_m: 2.0, x_m: -60.0}   # power_kW may stand for thrust_kN
tunnels: {}                   # more thrusters like those, under names of your own
windage:
  AT_m2: 560.0                # frontal area above water
  AL_m2: 2700.0               # lateral area above water
  AOD_m2: 900.0               # lateral area of what stands on deck
  C_m: 1.0                    # centre of the lateral area, forward of midship
  CBR_m: 5.0                  # centre of the superstructure, forward of midship
  HBR_m: 25.0                 # height of the bridge top
  HC_m: 9.5                   # height of the lateral area's centre
