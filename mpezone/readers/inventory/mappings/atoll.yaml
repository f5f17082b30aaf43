# Atoll's Transmitters table, with each site's position and each cell's power beside it.
name: Atoll
recognised_by: [Site, Transmitter, Antenna, Mechanical Downtilt]
columns:
  site: Site
  antenna: Transmitter
  pattern: Antenna
  loss: Transmission losses (dB)
ignore: [
  Active, Layer, Transmitter Type, Transmitter Equipment, BTS Equipment, TMA Equipment, Feeder Equipment,
  Main Propagation Model, Main Calculation Radius (m), Main Resolution (m), Extended Propagation Model,
  Extended Calculation Radius (m), Extended Resolution (m), Hexagon Groups, Hexagon Radius (m),
  Transmission Feeder Length (m), Cell Edge Coverage Probability (%), Max Range (m), Min Range (m), Shared Antenna,
  Use Absolute Coordinates, Altitude (m), Support Height (m), Support Type, Channel Allocation Status,
]
assumptions:
  - Atoll's power is taken as that at the transmitter, before its transmission losses, and heights as above the ground. Both are unconfirmed, since a project can count heights from the clutter.
  - Atoll transmitters that are not marked active are taken to radiate too.
