"""The kinds of block, each in one file with the functions that recognise it in constraints."""

from gas._model.starts.blocks.group import Group
from gas._model.starts.blocks.permutation import Permutation

__all__ = ["Group", "Permutation"]
