"""The numbers behind verdicts when variances are estimated from replications."""
