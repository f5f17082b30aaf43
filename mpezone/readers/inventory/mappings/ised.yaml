# Canada's Terrestrial Spectrum Licence Site Data Extract, as ISED publishes it.
name: ISED
recognised_by: [tx_frequency, tx_power, tx_ant_height, tx_ant_azimuth, tx_ant_elevation_angle]
columns:
  site: location
  operator: licensee_name
  height: {column: tx_ant_height, unit: m}
  azimuth: tx_ant_azimuth
  omni: {column: tx_ant_omni_indicator, values: {N: omni, D: directional}}
  elevation_angle: tx_ant_elevation_angle
  gain: {column: tx_ant_gain, unit: dBi}
  frequency: {column: tx_frequency, unit: MHz}
  power: {column: tx_power, unit: dBm, usual: [30, 60]}
  loss: tx_line_loss
  ports: tx_number_antennas
ignore: [cell_id, physical_id, downlink_allocation, tx_ant_type, class_emission]
assumptions:
  - ISED's tx_power is taken as dBm at the transmitter, and gain as dBi. This is unconfirmed, and some licensees file watts.
  - ISED's elevation angle is taken as mechanical and negative downward. Licensees use either sign, so a positive one is covered both ways.
  - Every ISED row is summed, though the extract may hold earlier uploads of the same transmitter.
