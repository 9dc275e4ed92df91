# A Panamax container ship from five keys. Copy this file for your own ship. docs/ships.md lists the other keys,
# each of which takes the place of an assumption.
name: Container ship (estimate)
type: container     # tanker, tanker_ballast, bulk, bulk_ballast, container, general_cargo, car_carrier, lng, cruise or ferry
length_m: 283.0     # between perpendiculars
breadth_m: 32.2
draft_m: 12.0
