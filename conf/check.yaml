# Draw a port and say what is wrong with it, or show how a wind record is read.
defaults:
  - command
  - scenario
  - wind_record
  - _self_

figures: [png]
