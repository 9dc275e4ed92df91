# An invented pond with a floating jetty, sized for ship=esso_osaka_3m.
name: Pond
chart: {north_m: [-16, 14], east_m: [-38, 10]}
berth: {north_m: 0, east_m: 0, heading_deg: 180}
entrance: {north_m: -9, east_m: -28, heading_deg: 90}
obstacles:
  - {name: jetty, corners_m: [[-3, 0.85], [14, 0.85], [14, 2.5], [-3, 2.5]]}
  - {name: reeds, corners_m: [[14, -22], [-1, -19], [-3, -14], [3, -10], [14, -9]]}
  - {name: buoy, corners_m: [[-11, -8], [-11, -7.6], [-10.6, -7.6], [-10.6, -8]]}
