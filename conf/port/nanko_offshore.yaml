# Nanko entered from outside the breakwater, on a heading that misses the gap. NOT FOR NAVIGATION.
defaults:
  - nanko
  - _self_

name: Nanko from offshore
entrance: {north_m: -753.7, east_m: -2892.1, heading_deg: 45}
waypoints:
  - {north_m: -598.7, east_m: -1845.2}
  - {north_m: -590.0, east_m: -465.0}   # our choice: the paper shows it only in a figure
