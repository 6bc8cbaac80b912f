"""The Topics tab: an index, and one folder per topic."""
