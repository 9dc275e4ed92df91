# Fit a ship's coefficients to its logs.
defaults:
  - replay_log
  - _self_

window_s: null            # null is 30 s for a ship of 3 m, and grows as the root of the length
file: null                # where to write the fitted ship, besides the run folder
hold: []                  # coefficients that stay as they are, as in [inertia, hull.Xvr, 'propeller.k*']
pull: 1.0                 # how strongly the fit is drawn towards the starting ship
threads: null             # null uses the cores available
