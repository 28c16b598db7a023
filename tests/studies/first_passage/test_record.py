"""The spectrum of an accelerogram. All records are SYNTHETIC: sums of harmonics with a known spectrum."""

import numpy as np
import pytest
from support import study_case, study_results

from spanlife import InputError
from spanlife.formats._options import Options
from spanlife.formats.structures._accelerogram import read_accelerogram
from spanlife.report._notes import ALARM, WARNING, Notes
from spanlife.studies.first_passage._ground import band_densities, ground_spectrum
from spanlife.studies.first_passage._theory import kanai_tajimi
from spanlife.uncertainty._spectral import Harmonics

G, STEP_S = 9.80665, 0.02
TITLE = "SYNTHETIC RECORD\nNo earthquake, 1/1/2000, no station, 90\nACCELERATION TIME SERIES IN UNITS OF G\n"


def density(frequency_rad_s):
    return kanai_tajimi(frequency_rad_s, 0.033, (7, 0.5), (3, 0.5))


def synthetic(seconds, count=1, random_amplitudes=True):
    """Pieces of a longer process, so that their ends do not match."""
    points = round(seconds / STEP_S)
    process = Harmonics.of(density, 0.8 * np.pi / STEP_S, round(0.8 * points))
    return process.records(process.draw(count, np.random.default_rng(1), random_amplitudes), 2 * points)[:, :points]


def at2(values_m_s2, sizes="NPTS= {:6d}, DT=   .0200 SEC", number="{:15.7E}"):
    rows = ("".join(number.format(v / G) for v in values_m_s2[i : i + 5]) for i in range(0, len(values_m_s2), 5))
    return TITLE + sizes.format(len(values_m_s2)) + "\n" + "\n".join(rows) + "\n"


def table(header, values, row="{t:.2f},{a:.8e}"):
    return header + "\n".join(row.format(t=i * STEP_S, a=a) for i, a in enumerate(values)) + "\n"


def read(folder, text, rate_hz=None, **options):
    (folder / "record.txt").write_text(text, encoding="utf-8")
    return read_accelerogram(folder / "record.txt", Options(**options), rate_hz)


def changes_for(folder, values, motion=None, **keys):
    (folder / "synthetic.AT2").write_text(at2(values))
    return {"ground_motion": {"kanai_tajimi": None, "record": {"file": "synthetic.AT2", **keys}} | (motion or {})}


def spectrum_of(folder, values, motion=None, **keys):
    case, notes = study_case(folder, "bridge-calibrated", **changes_for(folder, values, motion, **keys)), Notes()
    found = ground_spectrum(case, folder, notes)
    told = notes.table()
    return found, {rank: " ".join(told["text"][told["rank"] == rank]) for rank in range(3)}


def test_every_form_of_a_record_reads_back(tmp_path):
    (values,) = synthetic(1.06)
    for text, keys in (
        (at2(values), {}),
        (at2(values, "{:5d}    0.0200    NPTS, DT", "{:13.6E}").replace("SERIES", "HISTORY"), {}),  # numbers touch
        (at2(values).rstrip() + "  0.0  0.0\n", {}),
        (at2(values * G * 100).replace("OF G", "OF CM/SEC/SEC"), {}),
        (table("time_s,acceleration_m_s2\n", values), {}),
        (table("Time [s],Acc (g)\n", values / G), {}),
        (table("time;acceleration\ns;cm/s²\n", 100 * values, "{t:.2f};{a:.6f}").replace(".", ","), {}),
        (table("time_s,NS\n", values), {"columns": {"acceleration": "NS"}, "units": {"acceleration": "m/s^2"}}),
        (table("", values / G, " {t:.2f}  {a:.8e}"), {"units": {"time_s": "s", "acceleration": "g"}}),
        (table("# synthetic\n", 100 * values, "{a:.6f}"), {"units": {"acceleration": "gal"}, "rate_hz": 50}),
    ):
        record = read(tmp_path, text, **keys)
        np.testing.assert_allclose(record.acceleration_m_s2, values, atol=1e-5)
        assert record.step_s == pytest.approx(STEP_S)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (at2(np.arange(12.0)).replace("ACCELERATION", "VELOCITY"), "a record of velocity"),
        (at2(np.arange(12.0)).replace(" IN UNITS OF G", ""), "no known unit"),
        (at2(np.arange(12.0))[:-31], "line 4: 12 values are announced, but 10"),
        (at2(np.arange(12.0)) + " 0.1\n", "12 values are announced, but 13"),
        (at2(np.arange(12.0)).replace("0.0000000E+00", "*****"), r"line 5: '\*+' is not a number"),
        (table("time_s,acceleration\n", [1, 2]), "'acceleration' has no unit"),
        (table("time,acceleration_g\n", [1, 2]), "'time' has no unit"),
        (table("", [1, 2]), "has no unit"),
        (table("", [1, 2], "{t} {a} {a}"), "3 columns"),
        (table("time_s,acceleration_g\n", [100, 300]), "the peak is 300 g"),
        (table("time_s,acceleration_g\n", [0, 0]), "never changes"),
        ("#N/A\n0.1\n0.2\n", "no line near the top names"),
        ("acceleration_g\n0.1\n0.2\n", "no column of times. Add rate_hz"),
        ("time_s,acceleration_g\n0,0.1\n10,0.2\n20,0.1\n", "the time step is 10 s"),
        ("time_s,acceleration_g\n0,0.1\n0.01,0.2\n0.02,0.1\n0.04,0.1\n", "line 5: the time goes from 0.02 to 0.04"),
        ("time_s,acceleration_g\n0,0.1\n0.01,\n0.02,0.1\n", "line 3: .* has no value"),
    ],
)
def test_a_bad_record_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=f"record.txt.*{message}"):
        read(tmp_path, text)


def test_the_estimate_is_unbiased_and_scatters_as_it_says():
    lines_rad_s = 1.2566 * np.arange(1, 51)
    widths_rad_s = np.maximum(0.25 * lines_rad_s, lines_rad_s[0])
    found, errors = np.stack([band_densities(v, STEP_S, lines_rad_s, widths_rad_s) for v in synthetic(20, 600)], 1)
    expected = density(lines_rad_s + np.linspace(-0.5, 0.5, 201)[:, None] * widths_rad_s).mean(axis=0)
    # Four errors of a mean of 600, each within 50 %. The first line also gets what leaks from the second.
    np.testing.assert_allclose(found.mean(axis=0)[1:], expected[1:], rtol=0.08)
    assert 0.92 < found[:, 0].mean() / expected[0] < 1.25
    np.testing.assert_allclose(found.std(axis=0)[1:], errors.mean(axis=0)[1:], rtol=0.2)


def test_a_sine_puts_its_variance_on_its_line(tmp_path):
    sine = 2.0 * np.sin(2 * np.pi * 2.0 * STEP_S * np.arange(5000)) + 0.3  # with an offset
    found = spectrum_of(tmp_path, sine, smoothing=0, scale=1.5)[0]
    variances = found["density_m2_s3"] * 62.832 / 50
    assert variances[9] == pytest.approx(3.0**2 / 2, rel=2e-3) and variances.drop(9).sum() < 2e-3 * variances[9]


def test_quiet_ends_do_not_dilute_the_strong_phase(tmp_path):
    (values,) = synthetic(10)
    padded = np.r_[np.zeros(1000), values - values.mean(), np.zeros(2000)]
    for keys, tolerance in (({}, 0.15), ({"strong_phase_s": [20, 30]}, 0.04)):  # 2 % lie above the cutoff
        found, notes = spectrum_of(tmp_path, padded, **keys)
        assert found["density_m2_s3"].sum() * 62.832 / 50 == pytest.approx(values.var(), rel=tolerance)
        assert not notes[ALARM] and not notes[WARNING]
    assert "from 20 to 30 s" in notes[0]
    assert "the milder load" in spectrum_of(tmp_path, padded, strong_phase_s=[0, 70])[1][WARNING]


def test_what_the_lines_miss_of_a_record_is_told(tmp_path):
    (values,) = synthetic(40)
    assert "Raise lines to 200" in spectrum_of(tmp_path, values, strong_phase_s=[0, 39.9])[1][ALARM]
    assert "% of the variance" in spectrum_of(tmp_path, values, {"cutoff_rad_s": 10})[1][WARNING]
    assert "Check its unit" in spectrum_of(tmp_path, values / 981)[1][ALARM]
    with pytest.raises(InputError, match=r"holds nothing above 157\.1 rad/s"):
        spectrum_of(tmp_path, values, {"cutoff_rad_s": 200})
    with pytest.raises(InputError, match="lasts from 0 to 40 s"):
        spectrum_of(tmp_path, values, strong_phase_s=[5, 50])


def test_a_long_record_gives_the_response_of_its_spectrum(tmp_path):
    settings = {"methods": ["monte-carlo"], "samples": 1000, "responses": {"pier head": None}}
    changes = changes_for(tmp_path, synthetic(1000, random_amplitudes=False)[0], smoothing=0)
    found, stated = (study_results(tmp_path, "bridge-calibrated", **settings, **more) for more in (changes, {}))
    variances = [results["response_spectra"]["density_m2_s"].sum() for results in (found, stated)]
    assert variances[0] == pytest.approx(variances[1], rel=0.15)  # each band holds 180 values, so 7 % on one line
    assert any("One record gives the spectrum only within ±8 %" in text for text in found.summary["warnings"])
