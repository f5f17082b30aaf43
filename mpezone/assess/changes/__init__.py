"""What a change to a site would do: headroom and proposals."""
