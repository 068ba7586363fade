import json
import pickle
from pathlib import Path

import nearpath
import numpy as np
import pytest
from pytest import approx
from support import RING, F, Y, noisy, wave


def test_a_result_has_the_paths_the_statistics_and_the_residual():
    echo = 0.5 * wave(-100) * np.exp(-2j * np.pi * F * 3e-9)
    result = nearpath.estimate(noisy(wave(40) + echo), F, RING, with_residual=True)
    assert isinstance(result.paths, np.recarray)
    assert result.paths["azimuthDeg"] == approx([40, -100], abs=0.3)
    assert abs(result.paths.gain) == approx([1, 0.5], abs=0.02)
    assert {"stdDelayNs", "suspect", "cluster"} < set(result.paths.dtype.names)
    assert result.kFactorDb == approx(6, abs=0.3)
    assert result["sourceM"].shape == (2, 3)
    assert np.mean(abs(result.residual) ** 2) == approx(0.01, rel=0.1)
    assert result.details["settings"]["method"] == "refined"
    assert "2 paths" in repr(result) and "The array is flat" in repr(result)
    assert pickle.loads(pickle.dumps(result)).paths.tobytes() == result.paths.tobytes()
    with pytest.raises(AttributeError, match="with_channel=True"):
        _ = result.channel


def test_the_statistics_take_their_options():
    result = nearpath.estimate(noisy(wave(40) + 0.2 * wave(-100)), F, RING, dynamic_range=10)
    assert np.isnan(result.paths.cluster).tolist() == [False, True]
    assert result.dynamicRangeDb == 10


def test_it_gives_what_the_command_gives():
    np.savez("run 1.npz", Y=Y, f=F, positions=RING)
    printed = json.loads(nearpath.run("estimate", "run 1.npz", "--azimuth", "0:90", "--format", "json"))
    assert nearpath.estimate(Y, F, RING, azimuth=(0, 90)).details["paths"] == printed["paths"]
    assert nearpath.estimate(Path("run 1.npz"), azimuth="0:90").details["paths"] == printed["paths"]


def test_noise_gives_no_records():
    assert nearpath.estimate(noisy(0 * Y), F, RING).paths["delayNs"].shape == (0,)


@pytest.mark.parametrize(
    "arrays",
    [
        (np.asfortranarray(Y), F, np.asfortranarray(RING)),
        (np.asfortranarray(Y.reshape(4, 8, 40)), F, RING),
        (Y[::-1, ::-1], F[::-1], RING[::-1]),
        (Y.astype(">c8"), F.astype(np.int64), RING.astype(np.float16)),
        (Y.astype(np.clongdouble), F[:, None], RING.T),
        (Y.tolist(), "28GHz:30GHz", "uca:32,0.02"),
    ],
    ids=["Fortran", "Fortran grid", "reversed", "narrow", "wide", "text"],
)
def test_any_layout_and_type_gives_the_same_path(arrays):
    (path,) = nearpath.estimate(*arrays).paths
    assert (path.azimuthDeg, path.delayNs) == approx((40, 5), abs=0.2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"f": F[:10]}, "^Y is 32 x 40, but f has 10 points"),
        ({"Y": Y.real}, "Y is real"),
        ({"Y": Y * np.nan}, "NaN at element 1"),
        ({"Y": Y[:0]}, r"shape \(0, 40\)"),
        ({"Y": None}, "NoneType"),
        ({"Y": np.ma.masked_greater(Y, 0)}, "masked"),
        ({"Y": "absent.npz"}, "no such file"),
        ({"drop": RING[:, 0] > 0}, "type bool"),
        ({"drop": [0]}, "from 1 to 32"),
        ({"tx_postions": RING}, '"tx_postions" is neither'),
        ({"out": "absent/paths.csv"}, "does not exist"),
    ],
)
def test_wrong_input_is_named_and_the_next_call_works(changes, message):
    with pytest.raises(nearpath.InputError, match=message):
        nearpath.estimate(**{"Y": Y, "f": F, "positions": RING, **changes})
    assert len(nearpath.estimate(Y, F, RING).paths) == 1


def test_both_ends():
    panel = 0.005 * np.array([[x, y, 0] for x in range(2) for y in range(3)])
    (path,) = nearpath.estimate(noisy(wave(40)[:, None] * wave(-70, panel)), F, RING, tx_positions=panel).paths
    assert (path.azimuthDeg, path.txAzimuthDeg) == approx((40, -70), abs=0.5)


def test_a_pattern_that_changes_between_calls_is_read_again():
    angles = np.arange(-180, 180, 10)
    for gain in (2, 4):
        pattern = {"pattern": np.full(36, gain + 0j), "azimuthDeg": angles}
        assert abs(nearpath.estimate(Y, F, RING, pattern=pattern, facing=0).paths.gain) == approx([1 / gain], rel=0.02)


def test_warnings_are_pythons():
    with pytest.warns(nearpath.SoundingWarning, match="edge of the search") as caught:
        result = nearpath.estimate(Y, F, RING, azimuth=(0, 39), max_paths=1, self_calibration="off")
    assert caught[0].filename == __file__
    assert any("edge of the search" in text for text in result.warnings)


def test_files_are_written_with_the_estimate_or_after_it():
    result = nearpath.estimate(Y, F, RING, with_residual=True, out=[Path("a b.html"), "a.json"])
    assert "<figure" in Path("a b.html").read_text("utf-8")
    result.save("b.npz")
    assert np.array_equal(np.load("b.npz")["residual"], result.residual)
    nearpath.run("convert", "b.npz", "--out", "b.json")
    assert json.loads(Path("b.json").read_text()) == json.loads(Path("a.json").read_text()) == result.details
    with pytest.raises(nearpath.InputError, match="the ending picks the format"):
        result.save("c.xlsx")


def test_progress_goes_to_a_function_or_a_bar(capsys):
    heard = []
    nearpath.estimate(Y, F, RING, progress=lambda *step: heard.append(step))
    assert heard[0] == (0, "preparing, 0 paths")
    nearpath.estimate(Y, F, RING)
    assert capsys.readouterr().err == ""
    nearpath.estimate(Y, F, RING, progress=True)
    assert capsys.readouterr().err.startswith("\r[---")
