# Draw a port and say what is wrong with it.
defaults:
  - command
  - scenario
  - _self_

figures: [png]
