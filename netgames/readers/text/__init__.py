"""From a path to rows of text cells."""
