# The players named in a file cooperate.
kind: file
path: ???      # path: one name a line; for a game that names its actions, a table of names and actions
frozen: false  # bool: those cooperators never change
