"""Approximate master equations: who is told apart, the rates, the flow and its integrator, and the solution."""
