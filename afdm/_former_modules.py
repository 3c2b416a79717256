"""The module names by which older pickles know error counts, codebooks and channels."""

import sys

from afdm._channels import channel, profile
from afdm._codebooks import codebook, groups
from afdm._link import counts

_MODULES = {
    "afdm._channel": channel,
    "afdm._codebook": codebook,
    "afdm._counts": counts,
    "afdm._groups": groups,
    "afdm._profile": profile,
}


def register() -> None:
    sys.modules.update(_MODULES)
