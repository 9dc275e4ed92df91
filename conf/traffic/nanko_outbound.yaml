# An invented coaster that crosses the basin at Nanko, where the fastest plan would pass.
ships:
  - name: coaster
    length_m: 80
    breadth_m: 14
    track:                # it lies still before its first fix and after its last; heading_deg is optional
      - {t_s: 0, north_m: -1500, east_m: -300}
      - {t_s: 330, north_m: -800, east_m: -800}
      - {t_s: 480, north_m: -1100, east_m: -1150}
      - {t_s: 640, north_m: -1450, east_m: -1100}
