"""What a change to a site would do: headroom, proposals and remedies."""
