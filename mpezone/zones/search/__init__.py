"""Branch and bound over a field's bounds. docs/method/zone-search.md gives the argument."""
