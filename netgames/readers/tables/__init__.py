"""Plain tables: edge lists, adjacency lists and matrices, whose layout must be worked out."""
