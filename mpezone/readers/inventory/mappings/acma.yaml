# Australia's Register of Radiocommunications Licences: device_details, joined to site and antenna.
name: ACMA
recognised_by: [SITE_ID, FREQUENCY, DEVICE_TYPE, EIRP_UNIT]
columns:
  site: SITE_ID
  operator: LICENCEE
  height: {column: HEIGHT, unit: m}
  omni: ANTENNA_MULTI_MODE
  downtilt: TILT
  gain: {column: GAIN, unit: dBi}
  frequency: {column: FREQUENCY, unit: Hz}
  power: {column: TRANSMITTER_POWER, blank: [0]}
  eirp: {column: EIRP, blank: [0]}
skip: {DEVICE_TYPE: [R]}  # receivers
ignore: [
  ANTENNA_ID, STATION_NAME, STATUS, CERTIFICATION_METHOD, GROUP_FLAG, SITE_RADIUS, CARRIER_FREQ, LEVEL_OF_PROTECTION,
  EFL_FREQ_IDENT, EFL_SYSTEM, LEQD_MODE, SUPPLIMENTAL_FLAG, EQ_FREQ_RANGE_MIN, EQ_FREQ_RANGE_MAX, HOURS_OF_OPERATION,
  CLASS_OF_STATION_CODE, NATURE_OF_SERVICE_ID, POWER_IND, LPON_CENTER_LONGITUDE, LPON_CENTER_LATITUDE, SITE_PRECISION,
  ELEVATION, HCIS_L2, BAND_MIN_FREQ, BAND_MIN_FREQ_UNIT, BAND_MAX_FREQ, BAND_MAX_FREQ_UNIT, ANTENNA_SIZE,
]
tilt_sign: unknown
assumptions:
  - ACMA's gain is taken as dBi, its heights as above the ground, and each row's power as that of the whole device. These are unconfirmed.
  - ACMA's tilt is taken as mechanical. Licensees use either sign.
  - An ACMA device with ANTENNA_MULTI_MODE Y stands for identical panels all round, and is taken to point in every direction.
