# Find in what wind, with which tugs and how often the ship can use its berth.
# Here tugs= also takes a list of choices, as in 'tugs=[two,four]', and maneuver= also takes both.
defaults:
  - command
  - scenario
  - search
  - wind_record
  - _self_
  - override practice: pilot

alongside: true
directions: [0, 30, 60, 90, 120, 150, 180, 210, 240, 270, 300, 330]
currents: null            # states by name, each with keys of current: {ebb: {scale: 1}, flood: {scale: -1}}
tides: null               # heights above chart datum, each in place of port.tide_m: [0, 1.5, 3]
resolution_mps: 0.5
max_mps: 25.0

robust: true              # plans back off where their runs come close, before the wind is lowered
safe_share: 0.95          # of tracked runs that must arrive safely
confidence: 0.95          # that they do, for each limit
turbulence: 0.15          # this and the next five are as for track
start_error_m: null
start_error_deg: 2.0
coefficient_error: null
sensors: gnss
max_replans: 0
failures: null            # those tried in each limiting wind; null is all that apply, and [] none

figures: [png]
