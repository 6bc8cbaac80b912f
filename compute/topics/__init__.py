"""What each topic's page demonstrates. Each package lists its public names in ``__all__``."""
