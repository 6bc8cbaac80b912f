"""The procedures behind each topic. Each module lists its public names in ``__all__``."""
