# Ariake, Tokyo Bay: port side to, head out, round a pier. NOT FOR NAVIGATION.
# Figures: Osaka University, Department of Naval Architecture and Ocean Engineering, as used by
# Miyauchi et al. (2022), doi:10.1016/j.oceaneng.2021.110390. Some obstacles include restricted water.
# Corners are [north, east] from the berth, on a sphere with 1852 m to the minute (0.3% off WGS84).
name: Ariake
origin: {lat: 35.616711, lon: 139.791608}
chart: {north_m: [-1700, 900], east_m: [-1000, 4200]}
berth: {north_m: 0, east_m: 0, heading_deg: 146}
entrance: {north_m: -891.3, east_m: 3317.5, heading_deg: 326}
passage_width_m: 360.0   # the paper's 2.40 L
obstacles:
  - name: south landfill
    corners_m: [
      [-836.0, 3032.1], [-740.8, 2989.8], [-390.8, 1714.9], [-1079.2, 624.4], [-1700.0, 258.6],
      [-1700.0, 3277.3],
    ]
  - name: west quay
    corners_m: [
      [900.0, -801.7], [900.0, -1000.0], [-807.5, -1000.0], [-1653.7, -440.1], [-1644.5, -423.9],
      [-793.4, 95.4], [794.1, -961.3],
    ]
  - name: berth pier
    corners_m: [
      [-320.2, 274.6], [-299.3, 285.0], [-244.6, 278.9], [-243.4, 311.1], [-251.3, 325.6],
      [-148.0, 371.2], [-160.2, 400.8], [52.1, 488.6], [37.1, 525.5], [111.3, 572.2],
      [114.6, 571.8], [253.2, 446.2], [270.7, 464.9], [274.9, 465.1], [392.5, 354.2],
      [409.6, 372.8], [414.2, 373.1], [900.0, 53.0], [900.0, -547.8], [-312.9, 255.8],
    ]
  - name: east breakwater and land
    corners_m: [
      [200.2, 3527.0], [-517.1, 3290.6], [-581.0, 3324.3], [-475.7, 3968.0], [-310.8, 4200.0],
      [900.0, 4200.0], [900.0, 3167.6], [345.3, 3237.0],
    ]
  - name: north-east landfill
    corners_m: [
      [281.2, 2746.7], [709.7, 2842.7], [900.0, 2817.7], [900.0, 1492.3], [481.2, 1619.2],
      [92.1, 2355.8],
    ]
  - name: north quay
    corners_m: [
      [560.3, 662.0], [900.0, 863.6], [900.0, 408.5], [560.3, 633.1],
    ]
