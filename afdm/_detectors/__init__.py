"""Detectors. Each takes a batch of frames and returns a Decision."""
