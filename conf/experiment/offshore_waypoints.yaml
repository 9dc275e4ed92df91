# @package _global_
# Nanko from outside the breakwater, with the two waypoints.
defaults:
  - paper
  - override /port: nanko_offshore
  - _self_

