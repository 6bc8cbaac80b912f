"""The numbers behind verdicts when variances are known: indices, cutoffs, posteriors, outlines."""
