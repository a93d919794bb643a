"""Games and rules in plain numpy, and the tables that the simulator and the theory read."""
