# @package _global_
# Searches for where half of the realizations survive. Other axes give one search each.
realizations: 8  # in each step

search:
  key: alpha        # text: any numeric key
  action: null      # text: the action whose survival it follows; null is cooperation
  low: 0.005        # float
  high: 0.2         # float
  tolerance: 0.002  # float > 0: stop once the 95% bounds are this close
  budget: ${calc:18*${realizations}}  # int: the most realizations that one search may spend

hydra:
  mode: MULTIRUN
