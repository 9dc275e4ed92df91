# Turning circles, zigzags and stops, and the wheelhouse poster that they make.
defaults:
  - command
  - ship: esso_osaka
  - _self_

speed_kn: null            # of the approach; null is that of the ship's card, or else the speed at full ahead
telegraph: [0.35, 0.5, 0.7, 0.85]   # as in practice=pilot, for a ship that has none of its own
port: {depth_m: null}     # null is deep water
figures: [png]
