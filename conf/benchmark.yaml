# Measure speed and plans. docs/benchmark.md gives the method and the results.
defaults:
  - command
  - _self_

parts: [commands, baseline, kernels, cma, cmaes, ipopt, scaling, replan, options, plans, harbours]
seeds: 10                 # for each case of `plans`
timed_seeds: 3            # seeds or repeats for the other timings
baseline: null            # the folder of an earlier checkout, for the part of that name
cmaes_seconds: 15         # where a `cmaes` search is stopped
scaling_seconds: 60       # where a search of `scaling` is stopped
harbours: 70              # random harbours, whose seven families take turns
harbour_seeds: 3          # searches on each
first_harbour: 0
ports: null               # a folder that holds port/; `harbours` then tries those too, in and out
port_overrides: []        # for those ports, as in "port_overrides=['wind=15ms']"
