"""From the words of a command, or the keys given to `sweep`, to the objects of each point."""
