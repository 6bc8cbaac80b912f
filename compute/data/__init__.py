"""Reading a table of replications, and screening it with unknown variances."""
