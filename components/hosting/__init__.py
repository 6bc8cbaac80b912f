"""Serving the dashboard to many: the server, its static files, and long jobs."""
