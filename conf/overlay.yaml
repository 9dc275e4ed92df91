# Draw several plans of one port on one chart.
defaults:
  - command
  - _self_

plans: ???                # plan files, run folders or sweep folders
labels: []
figures: [png]
