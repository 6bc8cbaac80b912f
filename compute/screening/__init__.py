"""From replications with estimated variances to verdicts."""
