"""The compiled sum of a site's tables, at points and as bounds over boxes, with plain NumPy twins of both."""
