# Turning circles, zigzags and a crash stop.
defaults:
  - command
  - ship: esso_osaka
  - _self_

speed_kn: null            # of the approach; null is the speed at full ahead
port: {depth_m: null}     # null is deep water
figures: [png]
