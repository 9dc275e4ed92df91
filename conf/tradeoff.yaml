# Trace time against energy, a cost or the impact after a failure.
defaults:
  - command
  - scenario
  - search
  - _self_

against: energy           # or effort, changes, comfort or impact
weights: []               # of that cost; by default from slight to overwhelming
shares: [0.85, 0.7, 0.55, 0.4, 0.3, 0.2, 0.12]   # limits on energy or impact, over that of the fastest plan
figures: [png]
