# An example, not legal advice: Italy's limits for the public. They serve for workers too, which is stricter than the law.
- name: Italian exposure limit
  confirmation: checked against the text of the 1998 decree; later decrees are unconfirmed
  uncontrolled:
    - {frequency: 0.1-3 MHz, limit: 60 V/m}
    - {frequency: 3-3000 MHz, limit: 20 V/m}
    - {frequency: 3-300 GHz, limit: 40 V/m}
- name: Italian attention value
  applies: indoors   # where people stay four hours or more. Name a balcony or a garden as a place.
  confirmation: second-hand; it was raised in 2023, from memory to 15 V/m, and the older and stricter 6 V/m is kept here
  uncontrolled: 6 V/m
