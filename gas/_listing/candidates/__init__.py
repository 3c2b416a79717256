"""The candidates that are known, their exact costs, and ways to find more without a solver."""
