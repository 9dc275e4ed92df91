# Plan one manoeuvre, or with -m a sweep of them.
defaults:
  - command
  - scenario
  - search
  - _self_
  - experiment: null

figures: [png]            # any of png, pdf and svg; [] draws none
robust: false             # true tracks the plan in gusts, and backs off where its runs come close
diagnose: true            # where no plan is found, try easier problems to say why
resume: null              # the run folder of a killed cmaes search
