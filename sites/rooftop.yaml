# An invented cellular rooftop, shared by three operators, with flats across the street.
# Gannet's panels hang low enough to pass the occupational limit just in front of them, so it needs barriers.
# "mpezone add-barriers" records the planned ones. Switch Gannet off, or raise G1 and G2 to 28 m, and it needs none.
# x is east and y is north of the origin. Every height is above the ground, not above the roof.
format: 1
name: Harbour Street rooftop
origin: {lat: 40.7411, lon: -73.9897}   # the middle of the roof
contact: Site desk, +1 212 555 0142
date: 2026-03-02
units: m
standard: fcc
reflection: 2.56         # the usual allowance for reflection from a roof or the ground
report: {client: Harbour Street Estates, site_id: HS-014, revision: A}

buildings:               # each is judged on its roof, and at every level inside
  - name: Harbour House
    height: 24 m
    outline: [[-20, -13], [20, -13], [20, 13], [-20, 13]]
    access: controlled   # the roof is behind a locked door, for trained workers only
    material: concrete
    floors: [0, 4.5, 8.5, 12.5, 16.5, 20.5]   # with none listed, people may be at any level
    roof_loss: 10 dB     # a concrete slab; with no loss stated, nothing shields
  - name: Plant room
    base: 24 m           # it stands on the roof
    height: 27.5 m
    outline: [[-4, -2], [4, -2], [4, 4], [-4, 4]]
    access: controlled
    floors: none         # the public is never inside
    material: metal
  - name: Flats opposite
    height: 21 m
    outline: [[34, -14], [54, -14], [54, 8], [34, 8]]
    access: public       # a roof terrace
    material: brick
    roof_material: concrete

walls:
  - name: Parapet
    line: [[-20, -13], [20, -13], [20, 13], [-20, 13], [-20, -13]]
    base: 24 m
    top: 25.1 m
    material: brick

places:                  # each gets its own line in every result; a door or ladder also gets a sign
  - {name: Roof door, position: [-4.5, 2], surface: Harbour House}
  - {name: Plant room ladder, position: [0, 3.8], surface: Plant room}
  - {name: Air handler, position: [10, -6], surface: Harbour House}
  - {name: Terrace railing, position: [34.5, -3], surface: Flats opposite}

antennas:
  # Bayline has three sectors at the roof's edge, facing outward.
  # "&bayline" names the first one's transmitters, and "*bayline" repeats them.
  - id: B1
    operator: Bayline
    position: [17, 11]
    height: 27.8 m       # the centre of the antenna
    azimuth: 30          # clockwise from true north
    downtilt: 2          # mechanical
    length: 1.8 m
    transmitters: &bayline
      - frequency: 746-757 MHz
        power: 40 W
        count: 2
        loss: 0.5 dB
        pattern: {type: sector, gain: 14.5 dBi, h_beamwidth: 68, v_beamwidth: 12, front_to_back: 25 dB, electrical_tilt: 4}
      - frequency: 1930-1945 MHz
        power: 40 W
        count: 2
        loss: 0.5 dB
        pattern: {type: sector, gain: 17.5 dBi, h_beamwidth: 64, v_beamwidth: 6, front_to_back: 25 dB, electrical_tilt: 2}
  - id: B2
    operator: Bayline
    position: [15, -11.5]
    height: 27.8 m
    azimuth: 150
    downtilt: 2
    length: 1.8 m
    transmitters: *bayline
  - id: B3
    operator: Bayline
    position: [-18.5, 6]
    height: 27.8 m
    azimuth: 270
    downtilt: 2
    length: 1.8 m
    transmitters: *bayline

  # Its 5G radio steers its beams, so the zones cover every direction that they can take.
  - id: B4
    operator: Bayline
    position: [-18.5, -7]
    height: 28 m
    azimuth: 260
    length: 0.8 m
    width: 0.4 m
    pattern: {type: steered, gain: 24 dBi, azimuth_range: 60, tilt_range: [-3, 12]}
    transmitters:
      # The radio must enforce the reduction, so that is a condition of the verdict.
      - {frequency: 3700-3800 MHz, power: 160 W, tdd: 75%, power_reduction: 0.32}

  # Gannet's panels hang on the plant room's walls, so their beams cross the roof.
  - id: G1
    operator: Gannet
    position: [4.4, 1]
    height: 26.9 m
    azimuth: 90
    length: 1.4 m
    pattern: &panel {type: sector, gain: 17.5 dBi, h_beamwidth: 65, v_beamwidth: 6.5, front_to_back: 25 dB}
    electrical_tilt: [2, 6]   # set remotely, so every tilt in the range is covered
    transmitters: &gannet
      - {frequency: 2110-2130 MHz, power: 40 W, count: 2, loss: 0.5 dB}
      - {frequency: 2500-2560 MHz, power: 40 W, count: 2, loss: 0.5 dB, tdd: 75%}
  - id: G2
    operator: Gannet
    position: [-2, -2.4]
    height: 26.9 m
    azimuth: 210
    length: 1.4 m
    pattern: *panel
    electrical_tilt: [2, 6]
    transmitters: *gannet

  # A taxi firm's repeater, on a pole, clear of people's heads.
  - id: T1
    operator: City Cabs
    position: [-9, 9]
    height: 27.2 m
    length: 1.3 m
    pattern: {type: omni, gain: 3 dBd, v_beamwidth: 34}
    transmitters:
      - {frequency: 452.3 MHz, power: 100 W, loss: 1 dB}
