"""Other people's masters read our simulated inverters, and must get what pvgate gets from them."""

import json
import re
import subprocess
import sys

import pytest
from aurorapy.client import AuroraError, AuroraSerialClient
from rig import LOOPBACK, PVGATE, Process, Simulator, free_port

STILL = ("--speed", "0", "--clear-sky")


def read(port, protocol, address):
    command = [PVGATE, "read", str(port), "--protocol", protocol, "--addresses", str(address), "--all", "--json"]
    (inverter,) = json.loads(subprocess.run(command, check=True, capture_output=True, timeout=120).stdout)
    return inverter


@pytest.mark.parametrize("model", ["trio-27.6", "pvi-3.6"])
def test_aurorapy(folder, model):
    with Simulator(folder / model, "aurora", "--model", model, *STILL) as simulator:
        ours = read(simulator.port, "aurora", 2)
        client = AuroraSerialClient(2, str(simulator.port), timeout=2)
        client.connect()
        assert client.serial_number() == ours["serial"]
        assert client.pn() == ours["product_number"]
        assert client.firmware(1) == ours["firmware"]
        assert client.state(1) == "Run"
        for number, point in {3: "ac_power", 4: "ac_frequency", 21: "temperature", 26: "pv2_voltage"}.items():
            assert client.measure(number) == pytest.approx(ours[point], abs=0.051)
        assert client.measure(30) * 1000 == pytest.approx(ours["insulation_resistance"], abs=1)
        assert client.cumulated_energy(5) / 1000 == pytest.approx(ours["energy_total"], abs=1)
        with pytest.raises(AuroraError):
            client.measure(24)
        client.close()


def test_kaco_serial(folder):
    with Simulator(folder / "kaco", "kaco", "--model", "6400xi", *STILL) as simulator:
        ours = read(simulator.port, "kaco", 1)
        command = [sys.executable, "-m", "kaco_rs485.cli", "--url", str(simulator.port), "sweep", "--addresses", "1"]
        theirs = subprocess.run(command, check=True, capture_output=True, text=True, timeout=120).stdout
    assert f"dc={ours['dc_power']}W ac={ours['ac_power']}W" in theirs
    assert "CHK ok" in theirs
    assert ours["firmware"] in theirs
    assert int(re.search(r"total=(\d+)", theirs)[1]) == pytest.approx(ours["energy_total"], abs=1)


def test_solarpowerlog(folder):
    port = free_port()
    # It takes one read for one frame, as an inverter's own TCP port sends them.
    whole = ("--listen", f"{LOOPBACK}:{port}", "--piece", "512")
    command = (PVGATE, "simulate", "solarmax", "--model", "4200s", *whole, *STILL)
    columns = {
        "Current Grid Feeding Power": "ac_power",
        "AC grid voltage (V)": "ac_voltage_l1",
        "DC current in (A)": "pv1_current",
        "Net frequency (Hz)": "ac_frequency",
        "Inverter Temperature (C)": "temperature",
        "Energy produced accumulated all time (kWh)": "energy_total",
    }
    logger = Process(folder / "solarpowerlog", "solarpowerlog", "-c", "logger.conf")
    (logger.folder / "logger.conf").write_text(f"""
        application: {{ dbglevel = "ERROR"; }};
        inverter: {{ inverters = ({{
            name = "one"; manufacturer = "SPUTNIK_ENGINEERING"; model = "S-Series"; commadr = 1; queryinterval = 1.0;
            comms = "TCP/IP"; tcpadr = "{LOOPBACK}"; tcpport = "{port}";
        }}); }};
        logger: {{ loggers = ({{
            name = "table"; type = "CVSWriter"; datasource = "one"; logfile = "values-%s.csv"; rotate = true;
            flush_file_buffer_immediatly = true; data2log = {json.dumps(list(columns))};
        }}); }};
    """)

    def agrees():
        rows = [row for table in sorted(logger.folder.glob("values-*.csv")) for row in table.read_text().splitlines()]
        assert rows
        cells = rows[-1].split(",")[1:]
        assert len(cells) == len(columns) and all(re.fullmatch(r"[\d.]+", cell) for cell in cells)
        for cell, point in zip(cells, columns.values()):
            assert float(cell) == pytest.approx(ours[point], abs=1 if point == "energy_total" else 0.001)

    with Process(folder / "solarmax", *command) as simulator:
        simulator.wait_for_port(port)
        ours = read(f"tcp://{LOOPBACK}:{port}", "solarmax", 1)
        with logger:
            logger.wait_for(agrees)
