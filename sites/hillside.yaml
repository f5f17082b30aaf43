# An invented FM broadcast site on a slope. A knoll to the east rises into the beam, and the public may walk on it.
# Without the line "terrain", the ground is flat and the site wrongly passes.
# The terrain and the pattern were computed by hillside_files.py.
# Every height counts from the ground at the origin. Reading a terrain needs: pip install 'mpezone[gis]'
format: 1
name: Sawyer Hill FM
origin: {lat: 44.2105, lon: -72.8412}   # the foot of the mast
contact: Station engineer, +1 802 555 0163
date: 2026-03-02
standard: fcc
terrain: hillside.tif    # elevations in pixels of 5 m
ground_material: soil

buildings:
  - name: Transmitter hut
    height: 2.5 m
    outline: [[-12, -3], [-6, -3], [-6, 2], [-12, 2]]
    access: controlled
    floors: none         # the public is never inside
    material: concrete

places:                  # these stand on the terrain
  - {name: Compound gate, position: [-15, -8], surface: Ground}
  - {name: Summit bench, position: [80, 40], surface: Ground}

antennas:
  - id: FM1              # four bays, half a wavelength apart, which send little power downward
    operator: Valley Radio
    position: [0, 0]
    height: 32 m
    length: 6 m
    pattern: hillside.msi
    transmitters:
      # Circular polarisation: the horizontal and the vertical ERP add.
      - {frequency: 98.5 MHz, erp: 20 kW, count: 2}
