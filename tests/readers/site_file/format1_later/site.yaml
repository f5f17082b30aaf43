# FROZEN. This file uses every key that release 0.2.0 added to format 1. Every later release must open it with the same
# meaning. Never edit it or the files beside it. Test a new key in a new file.
format: 1
name: Keys of 0.2.0
origin: {lat: 45.0, lon: -75.0}
standard:
  - icnirp-1998
  - name: House rule
    uncontrolled: [{frequency: 100-6000 MHz, limit: 6 V/m}]
    controlled: 10% of icnirp-1998
    applies: indoors
    averaging_time: 30 min
    confirmation: Made up for a test.
reflection: surfaces
margin: 1 dB
level_unit: V/m
ground_material: concrete
terrain: {file: ground.tif, height_unit: m}
buildings:
  - name: Flats
    outline: [[20, -5], [30, -5], [30, 5], [20, 5]]
    base: 2 m
    height: 18 m
    floors: [3 m, 9 m]
    material: brick
    roof_material: metal
    wall_loss: 3 dB
    roof_loss: 15 dB
  - {file: town.geojson, height_property: top, height_unit: ft, layer: town, crs: "EPSG:4326"}
walls:
  - {name: Screen, line: [[-4, 0], [-4, 6]], base: 1 m, top: 3 m, material: glass}
places:
  - {name: Bedroom, position: [22, 0], height: 9 m, attenuation: 6 dB}
antennas:
  - id: A1
    position: [0, 0]
    height: 20 m
    azimuth: 90
    technology: NR
    pattern: {type: steered, gain: 24 dBi, azimuth_range: 45, tilt_range: [-5, 15]}
    transmitters:
      - {frequency: 3700 MHz, power: 100 W, tdd: 75%, power_reduction: 0.32}
      - {frequency: 3500 MHz, power: 10 W, pattern: {type: sector, gain: 23 dBi, h_beamwidth: 33, v_beamwidth: 4, beams: fixed}}
report:
  client: Harbour Trust
  site_id: HT-7
  author: Survey office
  issue_date: 2026-12-01
  revision: B
  logo: picture.png
  photographs: [{file: picture.png, caption: From the street}]
  font:
roof_plan: {file: picture.png, top_left: [-20, 15], top_right: [20, 15], bottom_left: [-20, -15]}
tile_server: {url: "https://tiles.example.org/{z}/{x}/{y}.png", credit: City survey office}
