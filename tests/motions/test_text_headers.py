"""What stands above a text record's values is understood or refused, and is never read as acceleration."""

import numpy as np
import pytest
from pytest import approx

from frag_os import InputError, read_record
from tests.motions.formats import GAL, wrapped, write
from tests.samples import noise

VALUES = np.round(GAL * noise(3, seconds=12).values[:600], 2)
LAYOUTS = {
    "one column": wrapped(VALUES, ".2f", 1),
    "wrapped": wrapped(VALUES, "10.2f", 8),
    "timed": [f"{0.01 * n:.2f} {value:.2f}" for n, value in enumerate(VALUES)],
}


@pytest.fixture
def read(tmp_path):
    def reader(header, dt=None, lines=LAYOUTS["one column"]):
        return read_record(write(tmp_path / "a.txt", [header, *lines]), dt=dt, units="cm/s2").components[0]

    return reader


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "header",
    [
        "600\n0.01",
        "0.01\n600",
        "600 0.01",
        "0.01 600",
        "600,0.01",
        "600.0\n1.0E-02",
        "A title\n600\n\n0.0100",
        "600\n0.01\n6.0",
        "600 0.01 5.99",
        "npts = 600\n0.01",
        "600 ! npts\n0.01 ! dt",
        "600 points\n0.01 s",
    ],
)
def test_a_count_and_a_step_are_no_accelerations(read, header, layout):
    motion = read(header, 0.01, LAYOUTS[layout])
    assert (motion.dt, motion.values * GAL) == (approx(0.01), approx(VALUES))


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("600\n0.005", "time step is 0.005"),
        ("700\n0.01", "promises 700"),
        ("0.01\n700", "promises 700"),
        ("590\n0.01", "promises 590"),
        ("600\n200", "no time step"),
        ("600\n0.01\n981", "no time step"),
        ("1\n600\n0.01", "no time step"),
        ("NPTS\n600\nDT\n0.01", "line 3: 'DT' is not a row of numbers"),
        ("0.005", "may be the time step"),
    ],
)
def test_bare_numbers_that_do_not_fit_are_refused(read, header, message):
    with pytest.raises(InputError, match=message):
        read(header, 0.01)


@pytest.mark.parametrize(
    "header",
    [
        "Sampling rate: 200 Hz",
        "# sample_rate = 200",
        "Sampling frequency (Hz): 200.0",
        "SAMPLING_RATE_HZ 200",
        "fs=200Hz",
        "200 samples per second",
        "Samples/sec: 200",
        "200 sps",
        "Sampled at 0.2 kHz",
        "Frequenza di campionamento: 200 Hz",
        "Sampling period: 5 ms",
        "Delta t = 0,005 s",
        "Time increment 0.005",
        "dt = 1/200 s",
        "Original sampling rate 100 Hz, resampled to 200 Hz",
    ],
)
def test_a_stated_rate_is_the_step(read, header):
    assert read(header).dt == read(header, 0.005).dt == approx(0.005)
    with pytest.raises(InputError, match=r"time step is 0\.005 s, but 0\.01 was given"):
        read(header, 0.01)


@pytest.mark.parametrize(
    "header",
    [
        "200 Hz",
        "Rate: 200 Hz",
        "Frequency: 200 Hz",
        "Örnekleme 200 Hz",
        "Sampling: 200",
        "Recorded at 200 Hz, filtered at 25 Hz",
        "Equally spaced at 0.005 sec",
        "h = 5 ms",
    ],
)
def test_an_unexplained_frequency_or_time_must_agree_with_the_step(read, header):
    assert read(header, 0.005).dt == 0.005
    with pytest.raises(InputError, match="a sampling rate of 200 Hz"):
        read(header, 0.01)


@pytest.mark.parametrize("header", ["dt = 5", "DT 5", "Station AQV, dt: 5"])
def test_a_step_in_the_wrong_unit_is_not_taken_for_a_name(read, header):
    with pytest.raises(InputError, match="time step is 5 s"):
        read(header, 0.01)


def test_a_header_that_contradicts_itself_or_its_times_is_refused(read):
    with pytest.raises(InputError, match="Remove the wrong one"):
        read("dt = 0.01\nSampling rate: 200 Hz")
    with pytest.raises(InputError, match=r"but its times 0\.01"):
        read("Sampling rate: 200 Hz", lines=LAYOUTS["timed"])


@pytest.mark.parametrize(
    "header",
    [
        "Band-pass filtered 0.1 - 50 Hz",
        "Low-pass: 40 Hz",
        "Natural frequency of the sensor: 200 Hz",
        "Predominant frequency 2.5 Hz",
        "Station FS 12, 1999",
        "Sample 3, step 2 of the test",
        "Origin time: 12:30:05",
        "Component X 100",
        "Duration 6 s; peak at 0.02 s",
        "Instrument period = 0.02 sec",
        "Band-pass filter, 0.1 to 50 Hz",
        "Butterworth 0.1-50 Hz",
        "HP 0.1 Hz LP 40 Hz",
        "flc=0.1 Hz fhc=40 Hz",
        "Notch at 50 Hz",
        "Trigger at 0.02 s",
        "Takatori, FS = 1.35",
        "Full scale FS=2g",
        "Station SPS 3, channel 1",
        "Step: 2",
        "Station DT 12",
        "Station DT12, 1999",
        "DT 12 (Duzce), east",
        "Epicentral delta: 0.05 deg",
    ],
)
def test_other_numbers_in_a_title_say_nothing_of_the_step(read, header):
    motion = read(header, 0.01)
    assert (motion.dt, motion.values * GAL) == (0.01, approx(VALUES))


@pytest.mark.parametrize("header", ["acceleration (x10^-3)", "Values multiplied by 1000\nacc"])
def test_a_multiple_is_refused(read, header):
    with pytest.raises(InputError, match="multiple"):
        read(header, 0.01)


@pytest.mark.parametrize(("step", "factor", "digits"), [(0.01, 1, 2), (0.0125, 1, 4), (0.005, 1, 2), (0.02, 1e-5, 3)])
def test_a_bare_step_that_equals_the_given_one_is_no_acceleration(read, step, factor, digits):
    values = np.round(factor * VALUES, digits)
    motion = read(f"{step:.{max(digits, 3)}f}", step, wrapped(values, f".{digits}f", 1))
    assert motion.values * GAL == approx(values)


def test_a_quiet_start_keeps_a_first_value_that_happens_to_equal_the_step(read):
    values = [0.01, 0.0, -0.02, 0.01, *[0.0] * 10, *VALUES]
    assert read("A title", 0.01, wrapped(np.array(values), ".2f", 1)).values * GAL == approx(values)
