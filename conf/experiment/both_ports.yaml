# @package _global_
# Berthing and unberthing at both ports, calm.
defaults:
  - paper
  - _self_

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      port: nanko,ariake
      maneuver: berthing,unberthing
