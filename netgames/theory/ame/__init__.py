"""Approximate master equations (Gleeson 2013): the equations, their integrator, and the solution."""
