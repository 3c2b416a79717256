"""Integer coefficients and register widths. The only place that rounds."""
