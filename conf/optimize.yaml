# Plan one manoeuvre, or with -m a sweep of them.
defaults:
  - scenario
  - search
  - _self_
  - experiment: null

figures: [png]            # any of png, pdf and svg; [] draws none
