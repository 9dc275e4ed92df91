# How pilots handle a ship. Each key stands alone and may be null. Speeds are for ships of 150 m or more.
name: pilot
# [the midship's distance from the berth in L, the greatest speed over the ground]. These are the 90th
# percentiles of 28 arrivals and 22 departures of five tankers at Singapore, from the AIS records in
# cynsky/vessel-trajectory-modeller. The 0.6 kn and all the other keys are our assumptions.
speed_kn:
  berthing: [[0, 0.6], [0.5, 1.2], [1, 1.9], [2, 3.0], [3, 3.4], [5, 4.4], [10, 7.1]]
  unberthing: [[0, 0.6], [0.5, 1.5], [1, 2.2], [2, 3.5], [3, 4.2], [5, 7.1], [10, 8.7]]
telegraph: [0.35, 0.5, 0.7, 0.85]   # dead slow, slow, half and full, as shares of the greatest revolutions
max_reversals: 2           # changes between ahead and astern
stop_between_s: 45         # the least time at stop in a reversal
astern_below_kn: 4         # no astern order above this headway through the water
rudder_rate_degps: 2.33    # for a rudder that has no rate of its own
clearance_B: 0.5           # the hull keeps this many breadths from all but its own berth's face
along_quay_kn: [[0, 0.1], [1, 0.8]]   # [the gap from the hull to the fenders in B, the greatest speed along the quay]
near_quay_step: slow       # the strongest engine order within the last of those gaps
end_stopped: true          # a berthing ends with the engine at stop, unless the weather along the quay needs it
thrusters_below_kn: 3      # no tunnel thruster is ordered above this speed through the water
tugs_below_kn: 5           # above this a boat lies along the hull and gives no force, unless it is astern on a line

# These hold unless the scenario's own keys of the same names are given.
reserve: 0.25
exit: gate                 # for problem.exit
costs: {effort: 0.04, changes: 3}
