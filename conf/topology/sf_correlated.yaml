# Scale-free, where the neighbours of a player of degree k have a mean degree ∝ k^beta.
kind: sf_correlated
n: 10000          # int: players
gamma: 2.5        # float
k_min: 3          # int
beta: 0.2         # float: above 0 is assortative
degrees: rounded  # rounded (from the continuous law) or discrete
