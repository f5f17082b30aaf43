# An example, not legal advice: Switzerland's installation limit for mobile networks, where it uses only 1800 MHz and above.
# The other cases are "switzerland" (mixed bands) and "switzerland-900".
# It counts one installation's own antennas, in places where people stay: list no others in the site.
- icnirp-1998   # holds everywhere. That Switzerland's general limits equal these is from memory, and unconfirmed.
- name: Swiss installation limit (1800 MHz and above)
  applies: indoors   # inside buildings, and at the site's named places
  averaging: peak    # the cautious reading
  confirmation: quoted from the 2002 wording of the ordinance; later amendments are unconfirmed
  uncontrolled:
    - {frequency: 1.7-300 GHz, limit: 6 V/m}
