# What the words of headings mean. Each text is a list of phrases, whose own words are joined by _.
# Capitals, accents and the marks between words do not count. For each quantity:
#   names     name it. A column named from an earlier text of the list goes before the others.
#             The name - stands for a heading that has only a unit of the right kind.
#   harmless  change nothing.
#   other     make the column something else.
#   senses    say which way it counts, and `implied` do so where no sense is given.
#   datums    say what it counts from.
#   scales    multiply its unit.
#   refused   make it useless, for the reason given.
#   cells     stand for a value in a cell. inf is a wind with no one direction.
#   unclear   may change what it means, and are asked about even in a title.
#   positive  and `negative` are what a title may say that these signs mean.
#   weak      are too common in sentences to mean anything in a title.
# Any other word is a question to the user, so add a word only if it cannot change what the numbers mean.

every:
  harmless: of of_a the in value values measured observed unit units
  scales: {0.1: tenth tenths zehntel dixiemes tienden, 0.01: hundredths}
  also scales:
    0.1: &tenfold x_10 ×10 *10 10* times_10 times_ten multiplied_by_10 scale_0.1 scale_factor_0.1
    0.01: &hundredfold x_100 ×100 *100 100* times_100 multiplied_by_100 scale_0.01 scale_factor_0.01
  unclear:
    tenfold: *tenfold
    hundredfold: *hundredfold
    otherwise: >-
      scale_factor scale_10 scale_100 scaled multiplied multiply multiplier divided divide x_2 half_knots
      not_in originally_in imperial
  other: >-
    flag flags qc q qartod quality qualitat qualite kvalitet 品質情報 均質番号 code status source type count
    samples id std stdev stddev sd sigma deviation variance error err acc accuracy unc uncertainty
    temp temperature deg_c deg_f

# Not for logs, where such a word may be all that tells two columns apart.
winds and waters:
  harmless: >-
    all are is given obs final processed calibrated interpolated filtered smoothed median de del du
    and_tenths to_tenths scaled_to corrected_to adjusted_to converted_to reduced_to rounded_to to_nearest
    to_the_nearest referenced_to with_respect_to

# Titles. One that speaks of a quantity or its `values` is asked about if it has `corrections`, or a number
# with no word of `numbered` near it. One with `fills` gives a mark for no value.
titles:
  values: values readings measurements figures velocities components currents
  corrections: >-
    add added adding subtract subtracted deduct deducted offset bias factor shifted reversed inverted flipped
    negated opposite doubled halved half be_corrected be_reduced be_applied not_applied not_been
    not_yet include_tide includes_tide too_high too_low too_deep too_shallow addieren abziehen ajouter soustraire
  # The words that may go with a correction in a title that has no subject.
  asides: correction data for by and apply
  fills: >-
    nodata no_data no_value missing fill fillvalue null blank void undefined dummy invalid gap gaps no_bottom
    not_measured not_surveyed unsurveyed not_available fehlwert fehlwerte manquante manquantes
  numbered: >-
    station stn site buoy berth pier quay dock terminal area sheet chart job project no nr id number version
    rev page line run table zone epsg lat lon latitude longitude rows records points samples soundings count
    total column columns accuracy accurate uncertainty precision resolution nearest rounded range limit
    threshold max maximum min minimum approximate grid gridded cell cells bin bins binned spacing interval
    every contour contours dredged design maintained channel order calm variable sectors layer hz khz pct
    berths week tel dtm dem mast sensor gauge draft draught sound mean_depth average_depth reported gang
    january february march april may june july august september october november december
    jan feb mar apr jun jul aug sep oct nov dec

# Headings that are short for a longer one, or for several whose values share a cell.
abbreviations:
  sknt: [wind speed (kn)]
  sped: [wind speed (mph)]
  wnd: [wind direction (deg), wind direction quality, wind type, wind speed (0.1 m/s), wind speed quality]

# The unit that is customary under headings that are spelt exactly so, where the file gives none.
customary:
  MM WSPD: m/s
  u10 v10: m/s
  u100 v100: m/s

# Cells.
gaps: m mm na n/a <na> nan -nan nat inf -inf nil null none missing nodata mq
good flags: good accepted pass passed ok valid validated approved
bad flags: bad fail failed suspect invalid rejected erroneous wrong missing
bad remarks: >-
  bad fail failed failure fault faulty suspect invalid reject rejected erroneous error wrong doubtful
  questionable unreliable spike outlier ignore not_use not_valid broken iced stuck
# The codes on which QARTOD and the Argo programme agree, for a column that is headed qc or qartod.
good codes: 1 2
bad codes: 3 4 9

# Columns that speak of other columns.
flag:
  names:
    - >-
      flag flags qc qa qf q qc_flag qc_flags qartod quality qualitat qualite kvalitet 品質情報 status accepted
      rejected valid is_valid validity invalid use vflg mask wet dry
  harmless: vector data code primary aggregate agg control test indicator level
  weak: q wet dry
remark: {names: [remark remarks comment comments note notes bemerkung bemerkungen remarque opmerking 備考]}
unit:
  names: [unit units uom einheit unite enhet eenheid]
  harmless: vertical vert geospatial
datum:
  names:
    - >-
      datum vdatum vertical_datum vert_datum vertical_reference vertical_ref vertical_crs height_reference
      depth_reference reference_level reference_plane bezug hohenbezug
  harmless: tidal tide chart name system geospatial bounds
station:
  names:
    - >-
      station stations_id stn sta site location buoy platform icao wmo wban usaf poste estacion stasjon
      src_id climate_id sensor station_id stn_id site_id mast airport stazione estacao messstelle 地点 지점
    - id name
  harmless: id no nr num number name code

# Times.
time:
  names:
    - >-
      time date datetime timestamp valid utc gmt epoch dtg datum yyyymmdd yyyymmddhh yyyymmddhhmm
      aaaammjjhh aaaammjjhhmn aaaammjj zeit zeitstempel uhrzeit tid tijd dato klokkeslett heure fecha hora
      data_ora hhmm hrmn hh_mm obstime referencetime observed 年月日時 年月日 日時 日付 時刻 일시 时间
    - data ora aika mjd дата время
  other: zone timezone offset gust peak max sunrise sunset
  # Any word passes in the heading of a time, whose cells speak for themselves.
year: {names: [yy yyyy yr year jahr annee ano vuosi 年]}
month: {names: [m mm mo mon month monat mois mes kk kuukausi 月]}
day: {names: [d dd dy day tag jour dia pv paiva 日]}
hour: {names: [hh hr hour hours stunde uur 時]}
minute: {names: [mm mn mi min minute minutes 分]}

# Places.
longitude:
  names: [lon long lng longitude lond 経度]
  harmless: &geographic decimal dd wgs wgs_84 gps position
  senses: {plus: e east, minus: w west}
latitude:
  names: [lat latitude latd 緯度]
  harmless: *geographic
  senses: {plus: n north, minus: s south}
wkt: {names: [wkt geometry geom wkt_geom the_geom st_astext st_asewkt]}
east: {names: [east]}
north: {names: [north]}
x:
  names: [easting eastings rechtswert, x, e]
  harmless: &plane point utm grid coord coordinate
y:
  names: [northing northings hochwert, y, n]
  harmless: *plane

depth:
  names:
    - >-
      depth depths sounding soundings dep tiefe tiefen valsou wassertiefe diepte profondeur sonde profundidad profondita
      profundidade djup dybde 水深 elev elevation elevations bed_level bottom_level bathymetry bathy
    - z height heights level altitude hohe hoogte
  implied:
    down: >-
      depth depths sounding soundings dep tiefe tiefen valsou wassertiefe diepte profondeur sonde profundidad profondita
      profundidade djup dybde 水深
    up: elev elevation elevations bed_level bottom_level height heights level altitude hohe hoogte
  senses:
    down: down downward downwards below under unter positive_down negative_up
    up: up upward upwards above uber positive_up negative_down negative_downward negative_below
  harmless: >-
    water sea bed seabed floor seafloor bottom survey surveyed reduced corrected charted least minimum min
    shoalest epoch nautical point avg average mean to at from on relative referenced re ref wrt rel datum vertical positive band band_1 grid dem dtm
    dredged design maintained multibeam singlebeam mbes sbes echo sounder lidar international gray
    tide_corrected tide_reduced corrected_for_tide and_decimetres and_decimeters
    lat_lon lon_lat lat_long long_lat dd_mm mm_dd yyyy_mm hh_mm
  unclear: uncorrected unreduced not_corrected not_reduced no_tide without_tide water_surface z_offset
  other: no tide water_level date time sensor draft draught
  weak: z level height up down above below under ellipsoid od tp nn
  datums:
    chart datum: >-
      cd acd bcd islw lwost chart_datum lat lowest_astronomical_tide mllw mean_lower_low_water mlw mean_low_water mlws
      mean_low_water_springs low_water lowest_water lwd low_water_datum llwlt skn seekartennull zh
      zero_hydrographique sjøkartnull cdl baltic_sea_chart_datum bscd
    MSL (mean sea level): msl amsl mean_sea_level sea_level mean_sea_surface mtl mean_tide_level
    mean water level: mwl mean_water mean_water_level mean_level
    a datum of its own: survey_datum
    MHWS: mhws mean_high_water_springs
    MHW: mhw mean_high_water high_water
    MHHW: mhhw mean_higher_high_water
    HAT: hat highest_astronomical_tide
    NAVD88: navd navd_88 navd_1988 north_american_vertical_datum_1988
    NGVD29: ngvd ngvd_29 ngvd_1929
    IGLD: igld igld_85 igld_1985
    CGVD: cgvd cgvd_28 cgvd_2013
    EGM2008: egm_2008 egm_08
    EGM96: egm_96
    the geoid: geoid
    the ellipsoid: ellipsoid ellipsoidal reference_ellipsoid
    a land datum: land_datum
    NAP: nap
    TAW: taw
    NHN: nhn nn dhhn
    Ordnance Datum: od odn aod to_od m_od m_aod ordnance_datum newlyn
    AHD: ahd australian_height_datum
    NGF: ngf ign_69
    DVR90: dvr_90
    RH2000: rh_2000
    TP: tp tokyo_peil

wind speed:
  names:
    - >-
      wind_speed wind_speeds wind_spd wind_velocity wind_vel wspd wdsp wsp ws tws ff
      windgeschwindigkeit windsnelheid vindhastighet vindhastighed middelvind vitesse_du_vent vitesse_vent
      velocidad_del_viento velocidad_viento velocita_vento tuulen_nopeus keskituulen_nopeus 風速 风速 풍속
      скорость_ветра velocita_del_vento velocidade_do_vento vento_velocidade vent_moyen windgeschw
    - speed speeds spd velocity vel fh fhvec geschwindigkeit vitesse velocidad
    - wind f u_10 -
  harmless: &wind >-
    wind true mean average averaged avg ave av hourly sustained scalar vector resultant wvc smp surface sfc at
    above ground agl height over anemometer mast tower station sensor site port harbour harbor raw
    prevailing mittel moyen moyenne media medel 平均 10 horizontal corrected adjusted sonic ultrasonic cup vane
    pier quay berth jetty terminal buoy met dominant predominant wvt s_wvt d_1_wvt keskiarvo horaria
    instantaneous model modelled modeled forecast predicted hindcast
  other: &not_wind >-
    gust gusts gst max maximum peak min minimum current wave waves swell apparent relative rel ship vessel
    boat chill run lat latitude lon longitude vertical 最大 瞬間 最大瞬間 rafale rafales racha boe boen
    wind_gust gust_speed current_speed ship_speed current_direction wave_direction
  also other: u v eastward northward component direction directions dir 風向
  refused:
    Beaufort forces are too coarse to hold against a limit; give speeds: bft beaufort force
  weak: force f
  cells: {0: calm 静穏}
wind direction:
  names:
    - >-
      wind_direction wind_dir wind_from_direction wdir wddir wdr wd twd dd drct windrichtung windrichting
      vindriktning vindretning direction_du_vent direction_vent direccion_del_viento direccion_viento
      direzione_vento tuulen_suunta 風向 風速_m_s_風向 风向 풍향
      tuulen_suunnan направление_ветра direzione_del_vento direcao_do_vento vento_direcao windricht
    - direction directions dir dirn bearing richtung richting direccion
    - from toward towards d -
  harmless: *wind
  also harmless: &bearing >-
    t n north from_north from_true_north to_north to_true_north relative_to_north relative_to_true_north
    n_0 0_n 0_north e_90 90_e 90_east convention clockwise cw compass cardinal blowing blows which is grad graden grader degres grados gradi 度 方位
    16_方位 16_방위 град gr azimuth from_n rel_to_n rel_to_north reference not_magnetic
  also unclear: &turned >-
    to_true anticlockwise counterclockwise counter_clockwise relative_to_ship relative_to_the_bow
    clockwise_from_south clockwise_from_east clockwise_from_west measured_from_south measured_from_east
  other: *not_wind
  also other: speed speeds spd heading course cog
  senses:
    from: from coming comes meteorological met nautical upwind
    toward: to toward towards going oceanographic downwind blowing_to blows_to is_heading in_die wohin convention_to oceanographic_convention
    cartesian: &cartesian cartesian anticlockwise_from_east counterclockwise_from_east ccw_from_east
  weak: to from d oceanographic
  positive: clockwise
  scales: &angles {10: tens x_10 10_s 0_to_36 1_to_36, 22.5: 16_points 16_point 0_to_16 1_to_16}
  refused: &magnetic
    its directions are magnetic; give true ones: mag magnetic degm
  cells: {inf: vrb var variable 990 calm c 静穏}
  also cells: &points
    0: n north 北
    22.5: nne north_north_east 北北東
    45: ne north_east 北東
    67.5: ene east_north_east 東北東
    90: e east 東
    112.5: ese east_south_east 東南東
    135: se south_east 南東
    157.5: sse south_south_east 南南東
    180: s south 南
    202.5: ssw south_south_west 南南西
    225: sw south_west 南西
    247.5: wsw west_south_west 西南西
    270: w west 西
    292.5: wnw west_north_west 西北西
    315: nw north_west 北西
    337.5: nnw north_north_west 北北西
wind type: {names: [wind_type]}
eastward wind:
  names: [u uwnd uwind ugrd uas eastward zonal east x_wind wind_x]
  harmless: *wind
  also harmless: &component component comp speed velocity vel
  other: *not_wind
  senses: {plus: eastward, minus: westward}
  positive: &east east eastward eastwards x
  negative: &west west westward westwards
northward wind:
  names: [v vwnd vwind vgrd vas northward meridional north y_wind wind_y]
  harmless: *wind
  also harmless: *component
  other: *not_wind
  senses: {plus: northward, minus: southward}
  positive: &north north northward northwards y
  negative: &south south southward southwards

current speed:
  names: [speed speeds spd drift rate magnitude mag cspd 流速, velocity vel velo current]
  harmless: &current >-
    current water sea surface tidal stream flow total horizontal mean average averaged avg depth_averaged
    true velocity vel instantaneous model modelled modeled forecast predicted hindcast
  other: &not_current wind wave waves ship boat vessel sound vertical up w max stokes
  also other: u v east north eastward northward direction directions dir
current direction:
  names: [direction_of_sea_water_velocity direction directions dir set toward towards to from cdir 流向]
  harmless: *current
  also harmless: *bearing
  other: *not_current
  implied: {toward: set 流向 direction_of_sea_water_velocity}
  senses:
    from: from coming are_from is_from convention_from
    toward: to toward towards going oceanographic convention_to oceanographic_convention
    cartesian: *cartesian
  unclear: *turned
  weak: to from set oceanographic
  positive: clockwise
  cells: *points
  scales: *angles
  refused: *magnetic
eastward current:
  names: [east eastward zonal ve u_east ewct]
  positive: *east
  negative: *west
  harmless: *current
  also harmless: &components component comp speed u v
  other: *not_current
northward current:
  names: [north northward meridional vn v_north nsct]
  positive: *north
  negative: *south
  harmless: *current
  also harmless: *components
  other: *not_current
current along x:
  names: [u uo ubar ux vx ucx velu ucur utotal utide x_velocity velocity_x x_component]
  positive: *east
  negative: *west
  harmless: *current
  also harmless: *component
  other: *not_current
current along y:
  names: [v vo vbar uy vy ucy velv vcur vtotal vtide y_velocity velocity_y y_component]
  positive: *north
  negative: *south
  harmless: *current
  also harmless: *component
  other: *not_current

# Logs. The last name of many is that of Osaka University's free-running data.
t_s:
  names:
    - >-
      t time elapsed elapsed_time timestamp datetime utc time_utc utc_time timestamp_utc datetime_utc
      unix_time epoch gps_time date
  harmless: hh_mm_ss hhmmss yyyy_mm_dd dd_mm_yyyy mm_dd_yyyy iso iso_8601 gmt local lt
north_m: {names: [north northing x_position_mid]}
east_m: {names: [east easting y_position_mid]}
heading_deg:
  names: [heading hdg true_heading heading_true gyro_heading psi ψ psi_hat]
  harmless: &true t true n
u_mps: {names: [u surge surge_speed surge_velocity u_velo]}
v_mps: {names: [v vm sway sway_speed sway_velocity vm_velo]}
r_degps: {names: [r yaw_rate rot rate_of_turn turn_rate r_angvelo]}
wind_mps: {names: [wind true_wind true_wind_speed tws wind_speed wind_velo_true]}
wind_from_deg:
  names: [wind_from true_wind_direction true_wind_dir twd wind_direction wind_dir wind_dir_true]
  harmless: *true
apparent_wind_mps:
  names: [apparent_wind apparent_wind_speed aws relative_wind relative_wind_speed wind_velo_relative_mid]
apparent_wind_from_deg:
  names:
    - >-
      apparent_wind_from apparent_wind_angle awa relative_wind_angle relative_wind_direction
      wind_dir_relative_mid
rudder: {names: [delta delta_rudder]}
propeller: {names: [prop shaft n n_prop -]}
