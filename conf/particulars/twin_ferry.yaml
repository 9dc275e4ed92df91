# The invented ferry of ferry.yaml with twin screws. `berthing estimate` makes conf/ship/twin_ferry.yaml of it.
defaults:
  - ferry
  - _self_

name: Twin-screw ferry (estimate)
length_m: 150.0
breadth_m: 24.0
draft_m: 6.2
propulsion: controllable_pitch
propellers: 2
propeller_offset_m: 4.5
propeller_diameter_m: 4.0
rudder_area_m2: 12.0
