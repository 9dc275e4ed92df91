# Follow a plan with feedback. Each error is one standard deviation. docs/tracking.md explains each key.
defaults:
  - command
  - _self_

plan: ???
runs: 100
seed: 0
turbulence: 0.15          # of the mean wind speed
start_error_m: null       # north and east each; null is 10 m for a 150 m ship
start_error_deg: 2.0
coefficient_error: null   # of each hull coefficient, in place of the ship's spread; null is 0.05 and that spread
sensors: exact            # or gnss, or gnss with figures of your own: {position_m: 2}
threads: null             # null is the cores available; it changes no result
max_replans: 3            # searches in each run; 0 keeps to the first plan
truth:                    # what is not as the planner believed; truth=NAME is short for truth.ship=NAME
  ship: null              # a ship's name or its file
  depth_m: null
  current: {speed_mps: null, toward_deg: null, file: null, time: null, crs: null, depth_m: null, variables: null,
    zones: null, scale: null}
figures: [png]
