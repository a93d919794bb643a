# Your own network. Every realization plays on it.
kind: file
path: ???      # path
format: auto   # text: names the format where the file is ambiguous
columns: null  # list of two: the columns that hold an edge's ends
