"""Builds the Dash app from the views."""
