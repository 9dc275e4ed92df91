# Run the paper's studies and set our figures beside its own.
defaults:
  - command
  - _self_

optimizers: [guided, cmaes]
experiments: [ten_seeds, both_ports, wind, offshore_waypoints, offshore_no_waypoints, bare_hull]
cmaes_generations: null   # null is the default budget of optimizer=cmaes
figures: [png]

hydra:
  run:
    dir: outputs/reproduce   # always the same, so that running it again finishes it
