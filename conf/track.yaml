# Follow a plan with feedback. Each error is one standard deviation.
defaults:
  - command
  - _self_

plan: ???
runs: 100
seed: 0
turbulence: 0.15          # of the mean wind speed
start_error_m: null       # north and east each; null is 10 m for a 150 m ship
start_error_deg: 2.0
coefficient_error: 0.05   # of each hull coefficient
figures: [png]
