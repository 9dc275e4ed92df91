# How a plan is searched for.
defaults:
  - _self_
  - optimizer: guided

seed: 0
threads: null             # null uses the cores available
init: null                # a plan.json to start from
