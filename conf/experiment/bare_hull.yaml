# @package _global_
# The speed-dependent domain against the bare hull of earlier work.
defaults:
  - paper
  - _self_

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      domain: paper,hull
