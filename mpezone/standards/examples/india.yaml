# An example, not legal advice: India's limit for base stations. It serves for workers too.
name: Indian base station limit
confirmation: >-
  from a government release of 2022; the 5 W/m² for 5G from 2025 is second-hand and less strict, and is left out
uncontrolled: 10% of icnirp-1998   # of its power density
