"""Physical constants. Each says whether it is derived, cited or tuned, and from what."""

import math

# Cited: exact by the SI's definition of the metre. In these units, wavelength [m] = LIGHT_M_MHZ / frequency [MHz].
LIGHT_M_MHZ = 299.792458

# Cited: the impedance of free space as the exposure standards round it (OET Bulletin 65, eq. 1). It is 376.73 Ω.
IMPEDANCE_OHM = 377.0

# Derived: a half-wave dipole's directivity of 1.64, in decibels. It turns dBd into dBi, and ERP into EIRP.
DIPOLE_GAIN_DBI = 2.15

# Derived: ε₀ = 1 / (μ₀ c²) with μ₀ = 4π × 10⁻⁷ H/m.
VACUUM_PERMITTIVITY_F_M = 1 / (4e-7 * math.pi * (LIGHT_M_MHZ * 1e6) ** 2)
