"""The `subsetlab` command: one file for each thing it does."""
