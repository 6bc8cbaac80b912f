"""Posteriors of the means, and the rules that say from them when sampling may stop."""
