# The paper's own budget, unaided. It takes hours.
defaults:
  - cmaes
  - _self_

max_generations: 300000
restart_generations: 20000
aid: none
