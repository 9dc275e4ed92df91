# Write a plan in forms to share.
plan: ???
formats: null             # any of html, gif, mp4, geojson and kml; null is all that can be made here
folder: null              # null is the plan's own
