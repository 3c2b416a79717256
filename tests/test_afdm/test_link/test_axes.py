"""A link's axes against the symbols that it sends."""

import numpy as np
import pytest

import afdm


@pytest.mark.parametrize(
    "link",
    [
        afdm.Link(3, "bpsk"),
        afdm.Link(4, "pi/2-bpsk", afdm.Groups(2)),
        afdm.Link(3, "qpsk", [[2, 0, 1], [0, 1, 2]]),
        afdm.Link(2, "1024qam"),
        afdm.Link(4, "16qam", waveform="otfs"),
        afdm.Link(4, bits_per_frame=6),
        afdm.Link(3, bits_per_frame=11),
    ],
    ids=repr,
)
def test_the_axes_add_up_to_the_symbols_that_are_sent(link):
    symbol_bits = link.bits_per_frame - link.index_bits
    positions = [position for axis in link.axes for position in axis.positions]
    assert sorted(positions) == list(range(symbol_bits))

    for bits in np.random.default_rng(0).integers(2, size=(20, link.bits_per_frame)):
        bits[symbol_bits:] = 0
        symbols = np.zeros(link.subcarriers, complex)
        for axis in link.axes:
            label = int("".join(str(bits[position]) for position in axis.positions), 2)
            symbols[axis.symbol] += axis.direction * axis.amplitudes[label]
        np.testing.assert_allclose(link.modulate_symbols(symbols), link.modulate(bits), atol=1e-12)


def test_the_amplitudes_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        afdm.Link(2).axes[0].amplitudes[0] = 0
