"""Backends answer one question: given a threshold and L rotations, what is measured?"""
