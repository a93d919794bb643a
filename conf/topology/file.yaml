# Your own network. Every realization plays on it.
kind: file
path: ???      # path
format: auto   # text: names the format where the file is ambiguous
columns: null  # list of two: the columns that hold an edge's ends
weights: false   # true, count (a tie's number of rows), or the name or number of a column or attribute
direction: none  # follows: in a row a,b, a watches b; influences: b watches a
