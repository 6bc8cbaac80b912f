"""The Your data tab, and the `select` command."""
