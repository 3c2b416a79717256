"""From bits to samples, against the standard's points and reference frames."""

import itertools

import numpy as np
import pytest
from shared_data import cases

import afdm

pytestmark = pytest.mark.filterwarnings("ignore:full diversity")


def complex_of(pairs):
    return np.array(pairs) @ [1, 1j]


@pytest.mark.parametrize("case", cases("reference/nr_constellations.json"))
def test_mappers_give_the_standards_points(case):
    name = case["name"].removesuffix("-odd")
    points = complex_of(case["points"])
    odd = case["name"].endswith("odd")
    np.testing.assert_allclose(afdm.constellation(name) * (1j if odd else 1), points, atol=1e-11)
    link = afdm.Link(2, name)
    width = len(points).bit_length() - 1
    labels = np.array(list(itertools.product((0, 1), repeat=width)))
    symbols = link.modulate(np.hstack([labels, labels])) @ link.daft_matrix().T
    np.testing.assert_allclose(symbols[:, int(odd)], points, atol=1e-11)


@pytest.mark.parametrize("case", cases("reference/frames.json"))
def test_reference_frames_are_reproduced(case):
    link = afdm.Link(case["subcarriers"], case["modulation"], case["codebook"], c1=case["c1"])
    channel = afdm.Channel(complex_of(case["gains"]), case["delays"], case["dopplers"])
    signal = link.modulate(case["bits"])
    np.testing.assert_allclose(signal, complex_of(case["transmitted"]), atol=1e-9)
    np.testing.assert_allclose(
        link.propagate(signal, channel), complex_of(case["noiseless"]), atol=1e-9
    )
    found = link.detect(complex_of(case["received"]), channel, case["noise_variance"], "ml")
    assert found.tolist() == case["ml_bits"]


def test_paths_stay_apart_in_the_effective_channel_of_any_codeword():
    link = afdm.Link(16, codebook=[range(16), range(15, -1, -1)], max_doppler=1)
    daft = link.daft_matrix(1)
    np.testing.assert_allclose(daft @ daft.conj().T, np.eye(16), atol=1e-12)
    channel = afdm.Fading(paths=5, max_delay=3, max_doppler=1).draw(seed=0)
    effective = daft @ link.channel_matrix(channel) @ daft.conj().T
    assert ((np.abs(effective) > 1e-9).sum(axis=1) == 5).all()


@pytest.mark.parametrize("max_doppler", [0.12, 1.3, 2.0])
def test_a_fractional_max_doppler_leaves_each_path_on_one_subcarrier(max_doppler):
    link = afdm.Link(32, max_doppler=max_doppler)
    effective = link.effective_channel(afdm.Channel([1, 1], [1, 2], [0, 1]))
    assert ((np.abs(effective) > 1e-9).sum(axis=1) == 2).all()


def test_warnings_name_lost_diversity():
    with pytest.warns(UserWarning, match="full diversity needs.* 9 "):
        afdm.Link(8, max_doppler=1).propagate(np.ones(8), afdm.Channel([1], [2], [0]))
    with pytest.warns(UserWarning, match="made with max_doppler=2"):
        afdm.Link(8).propagate(np.ones(8), afdm.Channel([1], [0], [-2]))


LINK = afdm.Link(4, "bpsk")
UNIT = afdm.Channel([1], [0], [0])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: LINK.detect(np.full(4, 1e200), UNIT), "beyond 1e60"),
        (lambda: afdm.Link(4, "8psk"), "unknown modulation"),
        (lambda: afdm.Link(10**9), "limit"),
        (lambda: LINK.modulate([0, 1, 2, 0]), "0 or 1"),
        (lambda: LINK.modulate([0, 1]), "shape"),
        (lambda: LINK.propagate(np.ones(4), afdm.Channel([1], [4], [0])), "delay of 4"),
        (lambda: LINK.propagate(np.ones((3, 4)), afdm.Fading().draw(2)), "2 frames"),
        (lambda: LINK.propagate(np.ones(4), UNIT, -1), "at least 0"),
        (lambda: LINK.detect([1, 1, 1, np.nan], UNIT), "NaN"),
        (lambda: LINK.detect(np.ones(4), UNIT, detector="no-such"), "unknown detector"),
        (lambda: afdm.Link(4, phases=[0, 1, 2]), "4 angles"),
        (lambda: afdm.Link(4, phases="odd"), "'even' or angles"),
        (lambda: afdm.Link(4, phases=[0, np.nan]), "finite"),
        (lambda: afdm.Link(4, phases="even", c2=0.1), "not both"),
        (lambda: afdm.Link(4, bits_per_frame=3), "at least 4"),
        (lambda: afdm.Link(4, "qpsk", bits_per_frame=8), "leave out modulation"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
