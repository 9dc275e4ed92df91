# Turning circles, zigzags and a crash stop.
defaults:
  - command
  - ship: esso_osaka
  - _self_

figures: [png]
