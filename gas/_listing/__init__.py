"""Lists of the best candidates, which a classical solver supplies and integers then verify."""
