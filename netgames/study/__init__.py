"""From a command line to checked points, ensembles and reports."""
