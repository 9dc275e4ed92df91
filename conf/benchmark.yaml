# Measure speed and plans. docs/benchmark.md gives the method and the results.
defaults:
  - command
  - _self_

parts: [commands, kernels, cma, cmaes, ipopt, scaling, replan, options, plans, harbours]
seeds: 10                 # for each case of `plans`
timed_seeds: 5            # for the other searches
harbours: 100
