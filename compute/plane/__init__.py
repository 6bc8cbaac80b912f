"""Three systems, drawn in the plane of their two differences."""
