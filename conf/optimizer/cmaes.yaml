# The method of Miyauchi et al. (2022): CMA-ES on J, restarted with a doubled population.
name: cmaes
max_seconds: null            # a limit on the clock; without one, a seed always gives one plan
max_generations: 15000       # over all restarts; the paper's 300000 is optimizer=cmaes_paper
restart_generations: 3000    # so that one trapped restart cannot eat the budget
first_population: 20
last_population: 240
sigma: 0.5                   # the first step size, on unknowns scaled to [-1, 1]
aided_sigma: 0.02            # the same for a start from the route or from init=
# none: the paper's search, with the port's own waypoints if it has any.
# waypoints: places them along the route if it has none. route: starts from controls that follow the route.
# auto: waypoints, and the route once a restart has been trapped.
aid: auto
