# Invented winds in the layouts of weather services. Each of `rows` is filled in for every hour.

# These say all that is needed.
unasked:
  legends above the header:
    head: |+2
      # SOURCE: AN INSTITUTE
      # STN         LON(east)   LAT(north)  ALT(m)      NAME
      # 225         4.555       52.463      4.40        Haven
      # DD        : Windrichting (in graden) / Mean wind direction (in degrees) during the 10-minute period preceding the time of observation (360=north, 90=east, 0=calm 990=variable)
      # FH        : Uurgemiddelde windsnelheid (in 0.1 m/s) / Hourly mean wind speed (in 0.1 m/s)
      # FF        : Mean wind speed (in 0.1 m/s) during the 10-minute period preceding the observation
      # FX        : Maximum wind gust (in 0.1 m/s)
      # STN,YYYYMMDD,   HH,   DD,   FH,   FF,   FX,    T

    rows: |-2
        225,{t:%Y%m%d},{h:5},{d:5},   50,{tenths:5},  150,
  a table of parameters above the table:
    head: |+2
      Stationsnamn;Stationsnummer;Stationsnät;Mäthöjd (meter över marken)
      Hamn A;98040;Nätet;10.0

      Parameternamn;Beskrivning;Enhet
      Vindriktning;medelvärde 10 min, 1 gång/tim;grader
      Vindhastighet;medelvärde 10 min, 1 gång/tim;meter per sekund

      Datum;Tid (UTC);Vindriktning;Kvalitet;Vindhastighet;Kvalitet;;Tidsutsnitt:
    rows: |-2
      {t:%Y-%m-%d;%H:%M:%S};{d}.0;G;{s};G
  a second table above:
    head: |+2
      latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
      52.5,13.4,38.0,0,GMT,GMT

      time,temperature_2m (°C),wind_speed_10m (km/h),wind_direction_10m (°),wind_gusts_10m (km/h)
    rows: |-2
      {t:%Y-%m-%dT%H:%M},4.5,{kmh:.1f},{d},{gust}
  a header block:
    head: |+2
      -BEGIN HEADER-
      Dates (month/day/year): 03/14/2024 through 03/14/2024
      Parameter(s):
      WS10M     Wind Speed at 10 Meters (m/s)
      WD10M     Wind Direction at 10 Meters (Degrees)
      -END HEADER-
      YEAR,MO,DY,HR,WS10M,WD10M
    rows: |-2
      {t:%Y,%m,%d},{h},{s},{d}
  a logger's four rows:
    head: |+2
      "TOA5","Quay","CR1000","1234","Std.32","CPU:met.CR1","5555","Hourly"
      "TIMESTAMP","RECORD","WS_ms_Avg","WindDir","WS_ms_Max"
      "TS","RN","meters/second","Degrees","meters/second"
      "","","Avg","Smp","Max"
    rows: |-2
      "{t}",{h},{s},{d},{gust}
  a row of units:
    head: |+2
      station,latitude,longitude,time,wd,wspd,gst,wspu,wspv
      ,degrees_north,degrees_east,UTC,degrees_true,m s-1,m s-1,m s-1,m s-1
    rows: |-2
      44013,42.3,-70.6,{t:%Y-%m-%dT%H:%M:%S}Z,{d},{s},{gust},{u:.1f},{v:.1f}
  standard names:
    head: |+2
      time (UTC),wind_speed (m s-1),wind_to_direction (degrees),wind_speed_qc_agg
    rows: |-2
      {t},{s},{to},1
  two units of one wind:
    head: |+2
      station,valid,tmpf,drct,sknt,sped,gust
    rows: |-2
      BOS,{t:%Y-%m-%d %H:%M},M,{d}.00,{kn:.2f},{mph:.2f},M
  packed cells:
    head: |+2
      "STATION","DATE","WND","TMP"
    rows: |-2
      "7","{t:%Y-%m-%dT%H:%M:%S}","{d:03},1,N,{tenths:04},1","+0050,1"
  a time in ten columns:
    head: |+2
      hm,Station Number,Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local time,Year Month Day Hour Minutes in YYYY,MM,DD,HH24,MI format in Local standard time,Wind speed in km/h,Wind speed quality,Wind direction in degrees true,Wind direction quality,Speed of maximum windgust in last 10 minutes in km/h,#
    rows: |-2
      hm,099999,{t:%Y,%m,%d,%H,%M},{t:%Y,%m,%d,%H,%M},{kmh:5.1f},N,{d:3},N,50,#
  a time twice:
    head: |+2
      "Longitude (x)","Station Name","Date/Time (LST)","Year","Month","Day","Time (LST)","Wind Dir (10s deg)","Wind Dir Flag","Wind Spd (km/h)","Wind Spd Flag","Wind Chill"
    rows: |-2
      "-63.5","PIER","{t:%Y-%m-%d %H:%M}","{t:%Y}","{t:%m}","{t:%d}","{t:%H:%M}","{tens}","","{kmh:.1f}","",""
  degrees and points:
    head: |+2
      Date,Time (GMT),Wind Speed (kn),Wind Dir (deg),Wind Dir,Wind Gust (kn)
    rows: |-2
      {t:%Y/%m/%d,%H:%M},{kn:.2f},{d},{point},{gust}
  a calendar and a clock:
    head: |+2
      Observation station,Year,Month,Day,Time [Local time],Average wind speed [m/s],Average wind direction [°]
    rows: |-2
      Satama,{t:%Y,%m,%d,%H:%M},{s},{d}
  stacked headings:
    head: |+2
      ダウンロードした時刻：2024/04/01 10:00:00

      ,港,港,港,港,港
      年月日時,風速(m/s),風速(m/s),風速(m/s),風速(m/s),風速(m/s)
      ,,,風向,風向,
      ,,品質情報,,品質情報,均質番号
    rows: |-2
      {t:%Y/%m/%d} {h}:00:00,{s},8,{point},8,1
  a group over its headings:
    head: |+2
      Date,Wind,Wind,Wave,Wave
      ,Speed,Direction,Height,Direction
      ,kn,deg,m,deg
    rows: |-2
      {t},{kn:.2f},{d},1.5,77
  components:
    head: |+2
      valid_time,u10,v10,latitude,longitude
    rows: |-2
      {t},{u:.3f},{v:.3f},45,-30
  components in words:
    head: |+2
      time,10m_u_component_of_wind [m s**-1],10m_v_component_of_wind [m s**-1]
    rows: |-2
      {t},{u:.3f},{v:.3f}
  a column of units:
    head: |+2
      time,wind speed,unit,wind direction
    rows: |-2
      {t},{kn:.2f},kt,{d}
  a title's unit:
    head: |+2
      Wind speeds in knots
      Date;Time;Speed;Direction
    rows: |-2
      {t:%d.%m.%Y;%H.%M};{kn:.2f};{d}
  a title's tenths:
    head: |+2
      Wind speed in tenths of m/s
      time,speed,dir
    rows: |-2
      {t},{tenths},{d}
  a title's resolution:
    head: |+2
      Wind speed, resolution 0.1 m/s
      time,speed (m/s),dir
    rows: |-2
      {t},{s},{d}
  a fraction:
    head: |+2
      time,Wind speed (1/10 m/s),Wind direction (0-360°)
    rows: |-2
      {t},{tenths},{d}
  relative to north:
    head: |+2
      time,Wind speed (m/s),Wind direction (degrees relative to true north)
    rows: |-2
      {t},{s},{d}
  blowing to:
    head: |+2
      time,Wind speed (m/s),Wind direction (blowing to; degrees from north)
    rows: |-2
      {t},{s},{to}
  german:
    head: |+2
      Zeit;Windgeschwindigkeit (m/s);Windrichtung (Grad)
    rows: |-2
      {t:%d.%m.%Y %H:%M};{comma};{d}
  french:
    head: |+2
      Date;Heure;Vitesse du vent (nœuds);Direction du vent (°)
    rows: |-2
      {t:%d/%m/%Y;%Hh%M};{kn:.2f};{d}
  run together:
    head: |+2
      date,windspeedKmph,winddirDegree,winddir16Point
    rows: |-2
      {t:%Y%m%d%H},{kmh:.1f},{d},{point}
  hours since:
    head: |+2
      time,wind_speed,wind_from_direction
      hours since 1950-01-01,m/s,degree
    rows: |-2
      {since},{s},{d}
  a buoy before 2007:
    head: |+2
      YYYY MM DD hh  WD WSPD  GST  WVHT
    rows: |-2
      {t:%Y %m %d %H} {d:3} {s:4} {gust:4} 99.00
  a legend in cells:
    head: |+2
      Conventions,G,BADC-CSV,1
      comments,G,about the data
      long_name,wind_speed,Wind speed,knots
      long_name,wind_direction,Wind direction,degrees true
      data
      ob_time,id,wind_speed_unit_id,wind_direction,wind_speed,wind_speed_q,meto_stmp_time
    rows: |-2
      {t},3772,4,{d},{kn:.2f},6,2024-04-01 00:00:00

# The keys that the question prints are the right ones.
asked:
  no unit:
    head: |+2
      STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor
    rows: |-2
        691;{t:%Y%m%d%H};   10;{s:6};{d:4};eor
  flags beside each:
    head: |+2
      NUM_POSTE;NOM_USUEL;LAT;LON;AAAAMMJJHH;RR1;QRR1;FF;QFF;DD;QDD;FXY;DXY;U
    rows: |-2
      29075001;PORT;48.4;-4.4;{t:%Y%m%d%H};0.0;1;{s};1;{d};1;{gust};10;80
  two directions:
    head: |+2
      Date Time, Speed, Direction, Direction, Gust, X, R
    rows: |-2
      {t:%Y-%m-%d %H:%M},{s},{d}.00,{point},{gust},0,0
  16 points:
    head: |+2
      time,wind (m/s),windDirection
    rows: |-2
      {t},{s},{code}
  tens:
    head: |+2
      time,wind (m/s),dd
    rows: |-2
      {t},{s},{tens}
  radians:
    head: |+2
      time,wind (m/s),dir
    rows: |-2
      {t},{s},{rad:.3f}
  tenths unsaid:
    head: |+2
      time,speed (m/s),dir
    rows: |-2
      {t},{tenths},{d}
  a title against the heading:
    head: |+2
      All wind speeds are in knots
      time,speed_mps,dir
    rows: |-2
      {t},{kn:.2f},{d}
  a title's sense:
    head: |+2
      Directions are those towards which the wind blows
      time,speed_mps,dir
    rows: |-2
      {t},{s},{to}
  an unknown word:
    head: |+2
      time,wind speed adj (m/s),dir
    rows: |-2
      {t},{s},{d}
  two stations:
    head: |+2
      station,valid,drct,sknt
    rows: |-2
      AAA,{t},{d},{kn:.2f}
      BBB,{t:%Y-%m-%d %H}:03,10,1.0
  two grid points:
    head: |+2
      time,latitude,longitude,u10,v10
    rows: |-2
      {t},45.0,-30.25,{u:.3f},{v:.3f}
      {t},45.0,-30.0,1.0,1.0
  flags:
    head: |+2
      time,speed_mps,Flag,dir,Flag
    rows: |-2
      {t},{s},A,{d},A
      {t:%Y-%m-%d %H}:30,1.0,X,10,A
  a strange fill:
    head: |+2
      time,speed_mps,dir
    rows: |-2
      {t},{s},{d}
      {t:%Y-%m-%d %H}:30,-8888,-8888
  a word for a gap:
    head: |+2
      time,speed_mps,dir
    rows: |-2
      {t},{s},{d}
      {t:%Y-%m-%d %H}:30,no obs,no obs

# Only the user can know.
described:
  no header:
    head: ''
    rows: |-2
      {t:%Y %m %d %H} {d} {kn:.2f}
    keys: >-
      wind_columns.time=1+2+3+4 wind_columns.speed_kn=6 wind_columns.direction=5
  another language:
    head: |+2
      Päev;Kell;Kiirus;Suund
    rows: |-2
      {t:%d.%m.%Y;%H:%M};{comma};{d}
    keys: >-
      wind_columns.time=Päev+Kell wind_columns.speed=Kiirus wind_columns.direction=Suund wind_unit=m/s
  a factor:
    head: |+2
      time,speed (m/s*10),dir
    rows: |-2
      {t},{tenths},{d}
    keys: >-
      'wind_unit=0.1 m/s'
  angles from east:
    head: |+2
      time,speed (m/s),dir (maths)
    rows: |-2
      {t},{s},{maths}
    keys: >-
      'wind_units.direction=deg cartesian'
  an unknown packed cell:
    head: |+2
      time,OBS
    rows: |-2
      {t},"{d:03},1,{tenths:04}"
    keys: >-
      wind_columns.direction=3 wind_columns.speed=5 'wind_unit=0.1 m/s'
  a scale and no unit:
    head: |+2
      time,speed (tenths),dir
    rows: |-2
      {t},{tenths},{d}
    keys: >-
      wind_unit=mps
