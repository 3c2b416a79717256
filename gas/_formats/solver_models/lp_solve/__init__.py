"""lp_solve's LP dialect."""
