"""Records of points and sweeps, and the store that keeps them."""
