# Ofcom's Sitefinder register of mobile base stations in Great Britain.
name: Sitefinder
recognised_by: [Opref, Sitengr, Powerdbw]
columns:
  site: Opref
  operator: Operator
  technology: Transtype
  grid_reference: Sitengr
  height: {column: Antennaht, unit: m}
  frequency: {column: Freqband, unit: MHz}
  eirp: {column: Powerdbw, unit: dBW}
# Sitelat and Sitelng are on the OSGB36 datum, over 100 m from WGS 84. The maximum powers are the licence's.
ignore: [Sitelat, Sitelng, Maxpwrdbw, Maxpwrdbm, Anttype]
assumptions:
  - Sitefinder's Powerdbw is taken as the whole EIRP of its row. If it is that of one carrier of several, the zones are too small.
  - Sitefinder positions come from the British grid reference, which is often rounded to 10 m.
