# Write a ship file from main particulars. What no regression gives is borrowed from `ship`.
defaults:
  - command
  - _self_
  - particulars: ferry
  - ship: esso_osaka

# Optional keys of the particulars, listed so that they can be overridden without a plus sign.
particulars: {type: null, length_overall_m: null, sea_speed_kn: null, delays: null, engine_run_up_s: null, steering_rate_degps: null}

file: null                # where to write it; null is ship.yaml in the run folder
