# An example, not legal advice: Switzerland's installation limit for mobile networks, where it uses both 900 MHz and higher bands.
# The other cases are "switzerland-900" and "switzerland-1800".
# It counts one installation's own antennas, in places where people stay: list no others in the site.
- icnirp-1998   # holds everywhere. That Switzerland's general limits equal these is from memory, and unconfirmed.
- name: Swiss installation limit (mixed bands)
  applies: indoors   # inside buildings, and at the site's named places
  averaging: peak    # the cautious reading
  confirmation: quoted from the 2002 wording of the ordinance; later amendments are unconfirmed
  uncontrolled: 5 V/m
