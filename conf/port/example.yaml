# An invented harbour in mid-ocean, to copy for your own. docs/your-port.md walks through it.
name: Example harbour
obstacles: example.geojson     # relative to this file; its bbox is the chart
berth: {lat: "45°00.000'N", lon: "30°00.000'W", heading_deg: 270}
entrance: {lat: 44.993519, lon: -30.022192, heading_deg: 80}
