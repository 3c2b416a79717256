"""Two AFDM users send in the same frame. Does it help to give them distinct chirp permutations?

The receiver sees r = [H1·A1^H, H2·A2^H]·x + w, an overloaded 8 × 16 system with 2^32 candidates,
and detects both users by one search. Try: python examples/two_users.py --frames 100
"""

import argparse

import numpy as np

import afdm
import gas
from problems.codebook import design
from problems.mimo import mimo

SIZE = 8
FADING = afdm.Fading(paths=3, max_delay=1, max_doppler=1)


def wrong_share(link, transforms, shared_channel, ebn0_db, rng):
    """Send one frame from each user, and return the share of their bits that is detected wrong."""
    channels = [link.channel_matrix(FADING.draw(seed=rng)) for _ in transforms]
    if shared_channel:
        channels[1] = channels[0]
    matrix = np.hstack([h @ a.conj().T for h, a in zip(channels, transforms, strict=True)])
    bits = rng.integers(2, size=(2 * SIZE, 2))
    symbols = afdm.constellation("qpsk")[bits @ [2, 1]]
    deviation = np.sqrt(10 ** (-ebn0_db / 10) / 4)  # N0/2, at two bits a symbol.
    noise = rng.normal(scale=deviation, size=(SIZE, 2)) @ [1, 1j]
    result = gas.solve(mimo(matrix, matrix @ symbols + noise), seed=rng)
    return np.mean(result.bits != bits.ravel())


def table_cell(link, transforms, shared_channel, options):
    """Return the BER and its standard error. Every cell meets the same bits, noise and channel."""
    streams = np.random.default_rng(options.seed).spawn(options.frames)
    shares = [
        wrong_share(link, transforms, shared_channel, options.ebn0_db, rng) for rng in streams
    ]
    standard_error = np.std(shares, ddof=1) / np.sqrt(options.frames)
    return f"{np.mean(shares):.4f} ({standard_error:.4f})"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=400)
    parser.add_argument("--ebn0-db", type=float, default=10.0)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.frames < 2:
        parser.error("--frames must be at least 2")

    link = afdm.Link(SIZE, "qpsk", design(SIZE, 2, modulation="qpsk"), max_doppler=1)
    first = link.daft_matrix(0)
    second_users = {
        "same permutation": first,
        "farthest permutation": link.daft_matrix(1),
        "same, turned by 30 degrees": first * np.exp(1j * np.pi / 6),
    }
    print(f"{'BER, with its standard error':28}{'own channels':>20}{'one channel':>20}")
    for name, second in second_users.items():
        own = table_cell(link, (first, second), shared_channel=False, options=options)
        shared = table_cell(link, (first, second), shared_channel=True, options=options)
        print(f"{name:28}{own:>20}{shared:>20}")


if __name__ == "__main__":
    main()
