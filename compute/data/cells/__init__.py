"""What one cell or heading means."""
