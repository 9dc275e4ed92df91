# Compare the model with measured runs.
defaults:
  - command
  - ship: esso_osaka
  - _self_

log: ???                  # a CSV or .dat file, or a folder with them anywhere under it
columns: {}               # other names and units, as in columns.heading_deg=Gyro, or numbers, as in columns.t_s=1
units: {}                 # as in units.rudder=rad
where: {}                 # the rows to keep, as in where.run=3
missing: null             # cells that stand for no value
date_order: null          # dmy, mdy or ymd
first_s: 10.0             # when the first window begins
window_s: 30.0            # the model restarts from the measured state this often
figures: [png]
