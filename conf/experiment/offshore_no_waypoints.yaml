# @package _global_
# The same start without them. Add optimizer.aid=none to keep cmaes from placing its own.
defaults:
  - paper
  - override /port: nanko_offshore
  - _self_

port: {waypoints: []}
