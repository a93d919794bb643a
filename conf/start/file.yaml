# The players named in a file cooperate.
kind: file
path: ???      # path: one name a line
frozen: false  # bool: those cooperators never change
