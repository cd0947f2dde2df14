"""Waveforms as spreadsheets and oscilloscopes save them. The files are invented, in those programs' layouts."""

import csv
import io
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import netsynth
from netsynth import InputError, NetsynthWarning, Samples
from netsynth.readers.tables.layout import read_table

RAMP = Samples((0, "0.5"), (0, "0.01"))
SETTINGS = " / ".join(f"Setting {letter},1" for letter in "abcdef")


@pytest.fixture
def load(file):
    return lambda text, *column, **options: netsynth.load_samples(file("road.csv", text), *column, **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "time,height / 0,0 / 0.5,1e-2",
        "Road test 3 /  / t [s];z / 0;0; / ;; / 0.5;0.01;",
        '# comment / "0","0" / # another, 1, 2 / "0.5","0.01"',
        "0\t0 / 0.5\t0.01",
        "0\t\t0 / 0.5\t0.01",
        "  0   0 /   1/2   0.01",
        "0 , 0 / .5 , +.01",
        "| t | z | / |---|---| / | 0 | 0 | / | 0.5 | 0.01 |",
        "height,Time (s) / 0,0 / 0.01,0.5",
        # decimal commas
        "0;0 / 0,5;0,01",
        "sep=; / Zeit;Weg / 0,000;0,000 / 5,0E-01;0,010",
        't,z / 0,0 / "0,5","0,01"',
        "0,0 0,0 / 0,5 0,01",
        "0\t0 / 0,5\t0,01",
        "0;0 / 0.5;0,01",
        # titles, remarks and footers
        "3 axis rig, run 2 / 2024-05-01,12:30:00 / 01.05.2024 / 0,0 / 0.5,0.01",
        "Road,, / ,, / ,t,z / ,0,0 / ,0.5,0.01",
        'The 17" wheel / t,z,note / 0,0,start / 0.5,0.01,"top, at last" / End of data',
        "Sample interval (ms),500 / 0,0 / 0.5,0.01",
        ",time,z / 0,0.0,0.0 / 1,0.5,0.01",
        "Index   time   v(in) / ------------ / 0 0 0 / Index   time   v(in) / ------------ / 1 0.5 0.01",
        "date,t,z / 2024-05-01,0,0 / 2024-05-01,0.5,0.01",
        # units
        "time (ms),height [mm] / 0,0 / 500,10",
        "t/ms;z/cm / 0;0 / 500;1",
        "z_mm,time_us / 0,0 / 10,500000",
        "Time in ms,z_mm_left / 0,0 / 500,10",
        "TIME (MS),SPEED (km/h) / 0,0 / 500,0.036",
        "t,v_in / 0,0 / 0.5,0.01",
        "t,z_min / 0,0 / 0.5,0.01",
        "t,v mm/s / 0,0 / 0.5,10",
        "# t [ms] z [mm] / 0 0 / 500 10",
        "elapsed time [ms]  road height [mm] / 0 0 / 500 10",
        "t [ms],z [mm] / 0 0 / 500 10",
        '"Time / (ms)","Force / (kN)" / 0,0 / 500,0.00001',
        "Zeit;Weg / ms;µm / 0;0 / 500;10000",
        "t,z / ms, / 0,0 / 500,0.01",
        "t,z / ms,mm / 0,0 / 500,10",
        "Dauer,Weg / ms,mm / run a,run b / 0,0 / 500,10",
        "Weg [mm];Dauer [ms] / 0;0 / 10;500",
        "z/mm,time/s / 0,0 / 10,0.5",
        "t（ms）,z / ０,０ / ５００,０.０１",
        "timeMs,heightMm / 0,0 / 500,10",
        "millis,z / 0,0 / 500,0.01",
        "Zeit (Sek.);Weg / 0;0 / 0,5;0,01",
        "time (relative),z / 0,0 / 0.5,0.01",
        '"t;z" / "0;0" / "0,5;0,01"',
        "Scale,1,2 / Offset,0,0 / Probe,10,10 / Time,10:00:00 / Delta,1 / A,B / 0,0 / 0.5,0.01",
        "ms,mm / 0,0 / 500,10",
        "t [ms],z [mm] / # run 2 / # left wheel / 0,0 / 500,10",
        # oscilloscopes
        "Time,Channel A / (ms),(mV) /  / 0,0 / 500,10",
        "x-axis,1 / second,Volt / +0.0E+00,+0.0E+00 / +500.0E-03,+10.0E-03",
        "in s,C1 in mV / 0,0 / 0.5,10",
        f"Model,X200 / {SETTINGS} / Horizontal Units,ms / Vertical Units,mV / Label, / TIME,CH1 / 0,0 / 500,10",
        "SCOPE,123,Waveform / Segments,1,SegmentSize,2 / #1,01-May-2024 10:00:00,0 / Time,Ampl / 0,0 / 0.5,0.01",
        "X,CH1,Start,Increment, / Sequence,Volt,0.0e+00,5.0e-01 / 0,0.0e+00, / 1,1.0e-02,",
        "Record Length,2.0e+00,,0.0,0.0, / ,,,0.5,0.01,",
    ],
)
def test_forms_of_one_ramp(text, load):
    assert load(text) == RAMP


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0;1.234,5 / 1;2.000", ["1234.5", 2000]),
        ('0,"1,234.5" / 1,"2,000"', ["1234.5", 2000]),
        ("0;1\u00a0234,5 / 1;−2 000", ["1234.5", -2000]),
        ("0;1'234.5 / 1;2'000", ["1234.5", 2000]),
        ("0;1,234 / 1;2,000", ["1.234", 2]),
        ("0;1.234 / 1;2.000", ["1.234", 2]),
        ("0\t1,234 / 0,5\t2,000", ["1.234", 2]),
    ],
)
def test_thousands(text, values, load):
    assert load(text).values == tuple(map(Fraction, values))


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [("0\t0 / 1\t1,500", 1500, 1.5), ('0,0 / 1,"1,500"', 1500, 1.5), ("0;750 / 1;1.500", 1.5, 1500)],
)
def test_a_number_that_could_be_either(text, point, comma, load):
    with pytest.raises(InputError, match=r"line 2.*could be 1.500 or 1500.*--decimal"):
        load(text)
    assert [load(text, decimal=mark).values[-1] for mark in ("point", "comma")] == [point, comma]


def test_choosing_columns(load):
    text = "No.,Time (s),CH1 (V),CH2 (mV) / 1,0,#N/A,0 / 2,0.5,3,10 / 3,1,4,10"
    with pytest.raises(InputError, match=r"--column.*: 'CH1 \(V\)', 'CH2 \(mV\)'$"):
        load(text)
    for column in ("CH2 (mV)", "ch2", 4, "4"):
        assert load(text, column) == Samples((0, "0.5", 1), (0, "0.01", "0.01"))
    assert load(text, 4, time_column="No.").times == (1, 2, 3)
    with pytest.raises(InputError, match=r"no column 'CH3'; the columns are 'No.', 'Time \(s\)'"):
        load(text, "CH3")
    with pytest.raises(InputError, match=r"line 2, column 'CH1 \(V\)': '#N/A' is not a number"):
        load(text, "CH1")
    assert load("0,7,0 / 0.5,7,0.01", 3) == load("7,0,0 / 7,0.01,0.5", 2, time_column=3) == RAMP
    # Text is a heading before it is a number, so a channel is found by the name that the scope shows.
    assert load("x-axis,1,2 / second,Volt,Volt / 0,7,0 / 0.5,7,0.01", "2") == RAMP


@pytest.mark.parametrize(
    "text", ["t,v / -0.2,0 / 0.3,0.01", "X,CH1,Start,Increment, / Sequence,Volt,-2e-1,5e-1 / 0,0, / 1,0.01,"]
)
def test_a_record_that_starts_before_the_trigger(text, load):
    with pytest.warns(NetsynthWarning, match="moved 0.2 s later"):
        assert load(text) == RAMP


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,z / 0,0 / 0.5,0.01 / Max,0.01", "line 4: the table ends"),
        *((f"t,z [{unit}] / 0,0 / 0.5,0.01", f"'{unit}' is not a known unit") for unit in ("furlong", "Pa", "Nm")),
    ],
)
def test_what_is_set_aside_is_told(text, message, load):
    with pytest.warns(NetsynthWarning, match=message):
        assert load(text) == RAMP


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,0 / 0,5,0,01", "line 2.*decimal comma"),
        ("t,z / 0,0,0,0 / 0,5,0,01", "line 2.*decimal comma"),
        ("0,0 / 1,1 / 2,1,5 / 3,2", "line 3.*decimal comma"),
        ("0;0,5 / 1;0.25", "line 2.*decimal comma of its column"),
        ("0;0,5 / 1;1.250", "line 2.*--decimal"),
        ("0;0,5 / 1;1,250,500", "line 2.*not a number"),
        ("0,0 / 1,1 / 1,2", "line 3.*must rise"),
        ("0,0 / 1,n/a", "line 2.*not a number"),
        ("0,0 / 1,1 / 2,", "line 3.*empty"),
        ("0,0 / 1,1 / 2", "line 3.*empty"),
        (",0 / 1,1 / 2,2", "line 1.*empty"),
        ("t,z / #N/A,0 / 1,1 / 2,2", "line 2.*not a number"),
        ("t,z / 0,0 / #REF!,1 / 2,2", "line 3.*not a number"),
        ("0,NaN / 1,1 / 2,2", "line 1.*not a number"),
        ("0.O,0 / 1,1 / 2,2", "line 1.*not a number"),
        ("0,0 / 1,1 / 2x,2", "line 3.*not a number"),
        ("0,0 / 1,1 / overload / 2,2 / 3,3", "line 3.*not a number"),
        ("0 0 0 / 1 1 / 2 2 2", "line 2.*expected 3 cells"),
        ("0,1 mm / 1,2 mm", "line 1.*not a number"),
        ("12:00:00,1 / 12:00:01,2", "line 1.*in seconds"),
        ("2024-05-01,1,5 / 2024-05-02,2,6", "line 1.*in seconds"),
        ("sample,z / 0,0 / 1,1", "--time-column"),
        ("time 1,a,time 2,b / 0,0,0,0 / 1,1,1,1", "--time-column.*'time 1', 'time 2'"),
        ("x,z_us / 0,0 / 1,1", "--time-column"),
        ("t,z / about 0,0 / 1,1 / 2,2", "line 2.*not a number"),
        ("t,z / start,0 / 1,1 / 2,2", "line 2.*not a number"),
        ("t,z [mm] / s,m / 0,0 / 1,1", "'mm or m', is unclear"),
        ("t,z [Âµm] / 0,0 / 1,1", "is unclear"),
        ("t,z [1e-3 m] / 0,0 / 1,1", "is unclear"),
        ("All lengths in mm / t,z / 0,0 / 1,1", "line 1: if column 'z' is in mm"),
        ("Units: ms / t,z / 0,0 / 1,1", "line 1: if column 't' is in ms"),
        ("0,0,0,0 / 0,5,0,01", "--column.*decimal commas"),
        ("x [mm],z / 0,0 / 1,1", "are in 'mm'"),
        ("t,U [MV] / 0,0 / 1,1", "'MV', is unclear"),
        pytest.param("1," * 20_000, "limit of 16384 columns", id="wide"),
        ("0 / 1 / 2", "two columns"),
        ("t,z", "at least two"),
        ("t,z / 0,0", "at least two"),
        ("", "at least two"),
    ],
)
def test_refusals(text, message, load):
    with pytest.raises(InputError, match=rf"road\.csv.*{message}"):
        load(text)


@pytest.mark.parametrize("seed", range(60))
def test_whatever_the_csv_module_writes(seed, load):
    rng = random.Random(seed)
    mark, separator = rng.choice(".,"), rng.choice(",;\t|")
    form = rng.choice(["{:.6e}", "{:.4f}", "{:,.2f}", "{:+.1f}"])
    count = rng.randint(2, 30)
    columns = {
        f"ch{n}": [rng.gauss(0, 10 ** rng.randint(0, 5)) for _ in range(count)] for n in range(rng.randint(1, 4))
    }
    columns["time"] = np.cumsum([rng.uniform(1, 900) for _ in range(count)]).tolist()
    names = rng.sample(list(columns), len(columns))
    swap = str.maketrans(".,", ",." if mark == "," else ".,")
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, quoting=rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]))
    writer.writerows(rng.sample([["Rig 4; run 2, cold"], [], ["Rate", "1000"], ["By", "lab"]], rng.randint(0, 4)))
    writer.writerow(names)
    writer.writerows([form.format(columns[name][row]).translate(swap) for name in names] for row in range(count))
    found = load(buffer.getvalue().encode(rng.choice(["utf-8-sig", "utf-16", "cp1252"])), "ch0")
    times, values = ([Fraction(form.format(x).replace(",", "")) for x in columns[name]] for name in ("time", "ch0"))
    assert found == Samples(times, values)


def test_what_simulate_writes_drives_another_run(cli, file):
    file("a.netlist", "netsynth 1 / port a b / damper c a b 2 / spring k a b 3")
    assert cli("simulate", "a.netlist", "--measure", "force(c)", "--measure", "velocity(a,b)", "-o", "out.csv")[0] == 0
    written = np.loadtxt("out.csv", delimiter=",", skiprows=1)
    assert list(map(float, netsynth.load_samples("out.csv", "velocity(a,b)").values)) == written[:, 2].tolist()


def test_a_measurement_has_names_and_units():
    text = "Cell 7 / 0,2,0 / 2 / \"Freq (Hz)   Z' (ohm)   -Z'' (ohm)   Range\" / 1e3,5,-1,0 / 1e2,6,2.5,0"
    table = read_table(text.replace(" / ", "\n"), Path("z.txt"))
    assert [(c.name, c.unit) for c in table.columns] == [("Freq", "Hz"), ("Z'", "ohm"), ("-Z''", "ohm"), ("Range", "")]
    assert table.numbers(table.column("-Z''")) == [-1, 2.5]


def test_the_flags_choose_as_the_arguments_do(cli, file):
    file("a.netlist", "netsynth 1 / port a b / damper c a b 2")
    file("scope.csv", "CH1\tCH2\tX / 7\t0\t0 / 8\t1,500\t1")
    words = ("simulate", "a.netlist", "--wave", "scope.csv", "--duration", "1", "--points", "2", "--to", "csv")
    status, _, err = cli(*words)
    assert (status, "--column" in err) == (2, True)
    status, out, _ = cli(*words, "--measure", "force(c)", "--column", "ch2", "--time-column", "3", "--decimal", "point")
    assert (status, float(out.rpartition(",")[2])) == (0, pytest.approx(1500))


def test_a_channel_that_starts_late(load):
    with pytest.warns(NetsynthWarning, match="no value before line 5"):
        assert load("x-axis,1 / second,Volt / -1.0E+00, / -500E-03, / +0.0E+00,+0.0E+00 / 0.5,0.01 / 1,0") == Samples(
            (0, "0.5", 1), (0, "0.01", 0)
        )
