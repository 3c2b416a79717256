"""What the formulations of maximum-likelihood detection share."""
