# FROZEN. This file uses every key of format 1, and every later release must open it with the same meaning.
# Never edit it or the files beside it. Test a new key in a new file.
format: 1
name: Every key
origin: {lat: 45.0, lon: -75.0}
units: ft
standard: [fcc, ised]
model: far-field
reflection: 4
averaging: peak
address: 1 Mill Lane
contact: Site desk, extension 12
date: 2026-01-31
assumptions:
  - Powers are the licensed maxima.
incomplete: []
ground_access: controlled

surfaces:
  - name: Roof
    height: 50
    access: controlled
    outline: [[-50, -50], [50, -50], [50, 50], [-50, 50]]
    holes:
      - [[10, 10], [20, 10], [20, 20], [10, 20]]
outlines:
  - {file: buildings.geojson, height: 9 m, access: controlled}
places:
  - {name: Lift, position: [-10, 5 m], surface: Roof, access_point: true}
barriers:
  - {name: Chain, surface: Roof, posts: [[0, -30], [30, -30]], tier: uncontrolled}

antennas:
  - id: A1
    operator: Blue
    status: proposed
    position: {lat: 45.0001, lon: -75.0}
    height: 20 m
    azimuth: 120
    azimuth_tolerance: 5
    downtilt: 3
    tilt_tolerance: 1
    tilt_sign: unknown
    electrical_tilt: [2, 8]
    length: 6
    width: 30 cm
    depth: 6 in
    pattern: {type: sector, gain: 15 dBd, h_beamwidth: 65, v_beamwidth: 7, front_to_back: 25 dB}
    transmitters:
      - {frequency: 1930-1945 MHz, power: 46 dBm, count: 4, loss: 0.5 dB, duty: 75%, time_on: 50%}
      - id: Low band
        operator: Green
        status: existing
        frequency: 750 MHz
        erp: 1 kW
        cycle: {transmit: 2 min, pause: 60 s}
        electrical_tilt: 4
        pattern: {file: patterns, name: Panel, frequency: 750 MHz, tilt: 4, gain: 14 dBi, mirror: true, electrical_tilt: 4}
  - id: A2
    position: [40, -40]
    height: 60
    azimuth: any
    transmitters:
      - {frequency: 11 GHz, eirp: 40 dBW, status: off, pattern: {type: dish, diameter: 0.6 m, efficiency: 60%}}
      - frequency: 750 MHz
        power: 10 W
        pattern: [patterns/panel.msi, {type: omni, gain: 9 dBi, electrical_tilt: 2}]

inventory: {file: inventory.csv, mapping: mapping.yaml, site: North}
survey: {file: survey.csv, correction: 1, frequency: 750 MHz}
