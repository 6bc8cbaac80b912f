"""Lessons, and the formulas behind each view."""
