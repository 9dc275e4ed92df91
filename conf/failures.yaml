# Try every failure at every moment of a plan. docs/failures.md explains each key.
defaults:
  - command
  - _self_

plan: ???
failures: null            # such as [blackout, engine, rudder, hard_over, bow_thruster]; null is all but hard_over
every_s: 15
at_s: []                  # only these moments, each of which the report plays
delay_s: null             # before the crew responds; null is that of the plan's failsafe, or 30
horizon_s: null           # for which the ship is followed; null is that of the plan's failsafe, or 600
ships: 20                 # within the ship's uncertainty, with which each worst case is repeated
coefficient_error: null   # as in track; null is 5% of each hull coefficient, with the ship's own spread
seed: 0                   # of those ships
threads: null             # null is the cores available; it changes no result
figures: [png]
