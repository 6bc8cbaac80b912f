"""The Inclusion and Subset size tabs."""
