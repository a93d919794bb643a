"""Pictures of a point and of a sweep."""
