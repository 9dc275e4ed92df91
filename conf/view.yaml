# Draw a port's files whole, and write a page on which to place the berth and the entrance.
defaults:
  - command
  - ship: esso_osaka
  - _self_

file: null                # a chart, an extract, a drawing or a survey; a list of them; or a port's own YAML
# How to read it, as in a port's YAML.
port:
  tide_m: null
  keel_clearance_m: null
  min_keel_clearance_m: null
  survey: null
  depth_zones: null
  line_width_m: null
  point_width_m: null
  shapes: null
  crs: null
  first_axis: null
  layer: null
  keep: null
  drop: null
  group_by: null
# As in a scenario.
current:
  speed_mps: null
  toward_deg: null
  file: null
  time: null
  crs: null
  depth_m: null
  variables: null
  columns: null
  units: null
  where: null
  missing: null
  date_order: null
  zones: null
  scale: null
figures: [png]
