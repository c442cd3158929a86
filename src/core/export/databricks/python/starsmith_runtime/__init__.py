"""Runs the plans that Starsmith compiled. It knows the four kinds of step, and no table."""
