# An invented canal basin with a ferry landing, sized for ship=milliampere.
name: Canal basin
chart: {north_m: [-32, 12], east_m: [-75, 20]}
berth: {north_m: 0, east_m: 0, heading_deg: 90}
entrance: {north_m: -20, east_m: -60, heading_deg: 80}
obstacles:
  - {name: north quay, corners_m: [[12, -75], [8, -75], [8, -6], [4.8, -6], [4.8, 6], [8, 6], [8, 20], [12, 20]]}
  - {name: south quay, corners_m: [[-32, -75], [-30, -75], [-30, 20], [-32, 20]]}
  - {name: moored boats, corners_m: [[8, -30], [-5, -30], [-5, -22], [8, -22]]}
