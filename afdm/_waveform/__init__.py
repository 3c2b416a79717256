"""From bits to time samples: constellations, chirps and transforms."""
