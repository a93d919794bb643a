# Every player has the same payoffs.
kind: same
