# An example, not legal advice: Switzerland's installation limit for mobile networks, where it uses only the bands round 900 MHz or below.
# The other cases are "switzerland" (mixed bands) and "switzerland-1800".
# It counts one installation's own antennas, in places where people stay: list no others in the site.
- icnirp-1998   # holds everywhere. That Switzerland's general limits equal these is from memory, and unconfirmed.
- name: Swiss installation limit (900 MHz)
  applies: indoors   # inside buildings, and at the site's named places
  averaging: peak    # the cautious reading
  confirmation: quoted from the 2002 wording of the ordinance; later amendments are unconfirmed
  uncontrolled:
    - {frequency: 380-1000 MHz, limit: 4 V/m}
