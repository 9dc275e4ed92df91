# Write a ship file from main particulars. What no regression gives is borrowed from `ship`.
defaults:
  - command
  - particulars: ferry
  - ship: esso_osaka
  - _self_

file: null                # where to write it; null is ship.yaml in the run folder
