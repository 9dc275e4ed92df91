# An invented oil terminal behind a breakwater, sized for ship=kvlcc2 tugs=four.
name: Oil terminal
chart: {north_m: [-2600, 1200], east_m: [-5600, 1500]}
berth: {north_m: 0, east_m: 0, heading_deg: 90}
entrance: {north_m: -1700, east_m: -4500, heading_deg: 70}
obstacles:
  - {name: shore, corners_m: [[1200, -5600], [700, -5600], [400, -3000], [600, -900], [600, 1000], [-1500, 1200], [-2600, 1500], [1200, 1500]]}
  - {name: jetty, corners_m: [[620, -20], [130, -20], [130, -210], [100, -210], [100, 210], [130, 210], [130, 20], [620, 20]]}
  - {name: breakwater, corners_m: [[-2600, -1500], [-1500, -2000], [-1480, -1950], [-2600, -1440]]}
