"""What the scripts that reproduce published results share: the command line, the verdicts and the page."""
