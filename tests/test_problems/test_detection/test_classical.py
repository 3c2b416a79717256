"""The sphere decoder as a Problem's lister and classical method."""

import pickle

import pytest

import gas
from problems._detection.classical import SphereDecoder, SphereLister
from problems._detection.linear_system import system_of
from problems.detection import draw_frame, formulate


def test_the_methods_have_their_names_and_find_the_optimum_after_pickling():
    link, received, channel, _ = draw_frame(3, "qpsk", 2)
    best = gas.exhaustive(formulate(link, received, channel))
    system = system_of(link, received, channel, codeword=None)
    decoder, lister = pickle.loads(pickle.dumps((SphereDecoder(system), SphereLister(system))))
    assert (decoder.name, lister.name) == ("sphere decoder", "sphere enumeration")

    decoded = decoder(60)
    assert isinstance(decoded, gas.ClassicalResult)
    assert tuple(decoded.bits) == best.bits
    assert decoded.proven
    assert decoded.steps >= len(link.axes)

    listed = lister(None, 1, 60)
    assert isinstance(listed, gas.ListerResult)
    assert tuple(listed.rows[0]) == best.bits
    assert listed.bound == pytest.approx(best.value)


def test_a_list_of_all_frames_has_no_bound():
    link, received, channel, _ = draw_frame(2, "bpsk", 2)
    listed = SphereLister(system_of(link, received, channel, codeword=None))(None, 100, 60)
    assert (len(listed.rows), listed.bound) == (2**link.bits_per_frame, None)
