"""What is to be optimised: variables, objectives, constraints and spaces. No qubits here."""
