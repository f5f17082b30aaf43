"""What the app remembers of a visitor: in their session, and on disk."""
