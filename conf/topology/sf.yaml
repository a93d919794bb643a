# Scale-free: a simple graph with P(k) ∝ k^−gamma for k_min ≤ k < √n.
kind: sf
n: 10000          # int: players
gamma: 2.5        # float
k_min: 3          # int
degrees: rounded  # rounded (from the continuous law) or discrete
