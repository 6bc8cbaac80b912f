"""Batched kernels behind the rules. They hold no prose, and know nothing of files or samples."""
