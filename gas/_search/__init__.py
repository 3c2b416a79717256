"""The search loop, its schedules and its stop rule. It sees measured bits and nothing else."""
