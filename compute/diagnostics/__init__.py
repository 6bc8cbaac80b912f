"""What replications show beyond their summary, and a second opinion on any answer."""
