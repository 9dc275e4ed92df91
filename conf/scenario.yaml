# What is to be planned. docs/configuration.md explains each key.
defaults:
  - _self_
  - ship: esso_osaka
  - port: nanko
  - wind: calm
  - traffic: none
  - tugs: none
  - practice: none

maneuver: berthing        # or unberthing
domain: exact             # or paper, or hull
alongside: false          # true brings the hull to the fenders
start: null               # a first state of your own
reserve: null             # share of each actuator's force that the plan leaves unused; 0, or the practice's
energy_limit_kwh: null
limits: null              # {column of trajectory.csv: [least, greatest]}
costs: {effort: null, changes: null, comfort: null}   # weights that turn each into seconds
failsafe: {failures: null, impact_kn: null, delay_s: null, horizon_s: null}   # see docs/failures.md
conditions: null          # the keys of conditions that you have added
current:
  speed_mps: 0.0
  toward_deg: 0.0
  file: null              # a table, NetCDF or S-111, in place of those two
  time: null              # which of its times: a date, or a number from 0
  crs: null
  depth_m: null           # its layers are averaged down to this; by default the draught
  variables: null
  columns: null           # these five settle a table that has two readings
  units: null
  where: null
  missing: null
  date_order: null
  zones: []               # {corners_m, speed_mps, toward_deg, blend_m}
  scale: 1.0

# Optional keys of a ship file, listed so that they can be overridden without a plus sign.
ship:
  air_draft_m: null
  length_overall_m: null

# The keys of a practice; practice/pilot.yaml explains them.
practice:
  name: own
  speed_kn: {berthing: null, unberthing: null}
  telegraph: null
  max_reversals: null
  stop_between_s: null
  astern_below_kn: null
  rudder_rate_degps: null
  clearance_B: null
  along_quay_kn: null
  near_quay_step: null
  end_stopped: null
  thrusters_below_kn: null
  tugs_below_kn: null

# Optional keys of a port file, listed so that they can be overridden without a plus sign.
port:
  origin: null
  passage_width_m: null
  chart: null
  waypoints: []
  speed_zones: []
  approach_limit: null
  depth_m: null
  tide_m: null
  keel_clearance_m: null
  min_keel_clearance_m: null
  depth_zones: null
  survey: null
  soundings: null
  fender_m: null
  contact_mps: null
  min_clearance_m: null
  line_width_m: null
  point_width_m: null
  shapes: null
  open_water: null
  crs: null
  first_axis: null
  encoding: null
  layer: null
  keep: null
  drop: null
  group_by: null

# A null follows from `paper` below, the ship's length and the route. A number is used as it stands.
problem:
  segment_s: null
  segments: null
  t_f_min_s: null
  t_f_max_s: null
  entry_speed_kn: null
  exit_speed_kn: null
  exit: null              # point or gate; point, or the practice's
  solid_fenders: true     # alongside, the hull keeps half of port.fender_m off the quay
  tolerance: {position_m: null, speed_mps: null, heading_deg: null, yaw_rate_degps: null}
  domain_shape:
    slow_kn: null
    fast_kn: null
    rest_along_L: 0.75
    rest_abeam_B: 1.5
    ahead_W: 0.75
    astern_W: 0.5
    abeam_W: 0.25
    vertices: 13
  weights: {collision: 1.0e10, miss: 1.0e4, length_L: 0.1, waypoint_radius_L: 0.5}

# The figures of Miyauchi et al. (2022). They are carried to a ship of another length by Froude similarity.
paper:
  length_m: 150.0
  segment_s: 90.0
  alongside_segment_s: 45.0   # ours, since the paper stops short of the quay
  segments: 25
  t_f_min_s: 630.0
  entry_speed_kn: 8.0
  exit_speed_kn: 6.0
  position_m: 1.0
  speed_mps: 0.1
  heading_deg: 1.0
  berthing_yaw_rate_degps: 0.0764
  unberthing_yaw_rate_degps: 0.764
  slow_kn: 1.0
  fast_kn: 6.0
