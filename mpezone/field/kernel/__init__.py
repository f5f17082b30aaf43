"""The compiled sums of a site's gain tables: at points, and as bounds over boxes. See docs/method/zone-search.md.

Four words describe what is summed, from the smallest up:

term
    One product of a table over distance and elevation with a table over azimuth (see ``models.table``).
pack
    Up to 16 terms that share a position, a frame and a grid. One look-up reads them all.
alternative
    One way in which a transmitter may radiate, such as one reading of its tilt. Its packs add up.
source
    One or more alternatives at one position, of which the worst holds at each point. The sources add up.

A probe is one point or box at one height. Probes are handled in runs: a loop that the compiler vectorises places a
whole run in a pack's frame, and a second loop looks each probe up. Both work in a scratch record with a named row for
each quantity.
"""
