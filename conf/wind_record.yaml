# A record of the wind at a station, and what its files do not say. A question prints the key that it needs.
wind_record: null         # a table of times, speeds and directions, or a list of them
anemometer_height_m: null # null takes the speeds as those at 10 m
wind_unit: null           # of the speeds, as in kn or '0.1 m/s'
date_order: null          # dmy, mdy or ymd, where the dates have two readings
wind_columns: {time: null, speed: null, direction: null}   # headings, or numbers from 1
wind_units: {}            # as in "wind_units.direction='22.5 deg toward'"
wind_where: {}            # the rows to keep, as in wind_where.station=EDDH
wind_missing: null        # cells that stand for no value
