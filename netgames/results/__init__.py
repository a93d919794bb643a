"""What a finished point is, and its versioned form on disk."""
