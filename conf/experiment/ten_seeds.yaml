# @package _global_
# The paper's table of ten trials: Nanko berthing, calm.
defaults:
  - paper
  - _self_

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      seed: range(10)
