"""From files and tables to replications. It holds no statistics."""
