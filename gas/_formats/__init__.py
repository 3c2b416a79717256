"""Readers for problem files. Text is parsed, never evaluated."""
