# A site file as release 0.1.0 read it, with something in every list of every result.
format: 1
name: Promises
origin: {lat: 45, lon: 7}
model: far-field
survey: {file: readings.csv, frequency: 2000 MHz}
surfaces:
  - {name: Roof, height: 30 m, access: controlled, outline: [[-15, -10], [15, -10], [15, 10], [-15, 10]]}
places:
  - {name: Roof door, position: [-14, -9], surface: Roof}
barriers:
  - {name: Chain, surface: Roof, posts: [[10, -10], [10, 10]]}
antennas:
  - id: A
    operator: Blue
    position: [0, 0]
    height: 33 m
    pattern: {type: isotropic, gain: 0 dBi}
    transmitters:
      - {frequency: 2000 MHz, eirp: 2000 W}
      - {frequency: 2100 MHz, eirp: 200 W, status: proposed}
