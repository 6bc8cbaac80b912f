"""The Regions tab."""
