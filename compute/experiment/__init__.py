"""The Monte Carlo experiment, and its instances."""
