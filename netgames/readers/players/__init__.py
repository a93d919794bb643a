"""Files that say something about a network's players."""
