"""Array types, checks, laws, progress and executors."""
