"""Screening at planned looks: what `race` and `subsetlab select --looks` share."""
