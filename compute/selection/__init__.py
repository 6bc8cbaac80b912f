"""Any number of systems with known variances: indices, cutoffs, posteriors and subsets."""
