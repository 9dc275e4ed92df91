# Nanko, Osaka Bay: starboard side to, head out, past a moored ship. NOT FOR NAVIGATION.
# Figures: Osaka University, Department of Naval Architecture and Ocean Engineering, as used by
# Miyauchi et al. (2022), doi:10.1016/j.oceaneng.2021.110390. Some obstacles include restricted water.
# Corners are [north, east] from the berth, on a sphere with 1852 m to the minute (0.3% off WGS84).
name: Nanko
origin: {lat: 34.635828, lon: 135.411053}
chart: {north_m: [-1900, 600], east_m: [-3600, 800]}
berth: {north_m: 0, east_m: 0, heading_deg: 227}
entrance: {north_m: -598.7, east_m: -1845.2, heading_deg: 132}
passage_width_m: 462.0   # the paper's 3.08 L
obstacles:
  - name: moored ship
    corners_m: [
      [-165.6, -186.5], [-135.0, -212.3], [-250.3, -342.7], [-279.5, -318.8],
    ]
  - name: south breakwater and land
    corners_m: [
      [-1900.0, -2003.2], [-1900.0, 687.6], [-1806.7, 664.1], [-1788.9, -668.1], [-1689.6, -809.3],
      [-1684.8, -1048.1], [-817.9, -1973.1], [-1471.5, -2539.0],
    ]
  - name: north breakwater and quays
    corners_m: [
      [-113.1, 343.3], [-704.6, -326.4], [-1111.3, -67.6], [-1113.1, 800.0], [600.0, 800.0],
      [600.0, -420.4], [298.1, -1117.8], [351.7, -1233.9], [-41.8, -1679.8], [-589.5, -1579.6],
      [-813.4, -1324.2], [-500.4, -1126.7], [-477.1, -600.0], [151.6, 112.2],
    ]
