"""The building blocks of every PDF, and the printable signs."""
