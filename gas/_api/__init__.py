"""The public functions. Each wires the layers below together."""
