"""The oracle that computes with adders, for a machine on which only Toffolis are dear."""
