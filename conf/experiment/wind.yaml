# @package _global_
# Nanko in 15 m/s square onto the berth.
defaults:
  - paper
  - override /wind: 15ms
  - _self_

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      maneuver: berthing,unberthing
