# Find the strongest steady wind with a verified plan, from each direction.
defaults:
  - command
  - scenario
  - search
  - _self_

directions: [0, 30, 60, 90, 120, 150, 180, 210, 240, 270, 300, 330]
resolution_mps: 0.5
max_mps: 60.0
figures: [png]
