"""Constants and batched steps of the procedures that sample in stages."""
