"""Free-space distances and exemptions, as equipment filings give them."""
