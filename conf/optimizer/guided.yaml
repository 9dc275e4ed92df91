# First guesses along routes, improved by gradient steps. Budgets count work, so a seed always gives one plan.
name: guided
max_seconds: null          # a limit on the clock, which gives that up
starts: 48                 # first guesses
hops: 36                   # tries to knock the leaders into a better minimum
attempts: 3                # times that this budget is spent while no plan is feasible
explore_from_init: false   # with init=, run the starts even when the warm start succeeds
