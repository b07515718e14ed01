"""Meters in pysunspec2 and Home Assistant, and the RTU slave in mbpoll."""

import re
import subprocess
from contextlib import ExitStack

import plants
import pytest
from home_assistant import HomeAssistant
from rig import Gateway, Process, Simulator, eventually
from test_modbus import scanned, unfilled_mandatory_points, within_half

# Serial number, profile, role, unit id and SunSpec model.
METERS = [("mains", "sdm630", "grid", 11, 203), ("pump", "sdm230", "other", 12, 201), ("shed", "dtsu666", "other", 13, 203)]

# SunSpec's name, ours, and the step of the register in our unit.
METER_POINTS = [("W", "ac_power", 1), ("Hz", "ac_frequency", 0.01), ("AphA", "ac_current_l1", 0.01), ("PhVphA", "ac_voltage_l1", 0.1)]
PHASE_POINTS = [("WphA", "ac_power_l1", 1), ("WphC", "ac_power_l3", 1), ("AphB", "ac_current_l2", 0.01), ("PhVphC", "ac_voltage_l3", 0.1)]


@pytest.fixture(scope="module")
def site(folder, broker):
    with ExitStack() as stack:
        ends = folder / "plc"
        stack.enter_context(Process(ends, "socat", "pty,raw,echo=0,link=slave", "pty,raw,echo=0,link=master"))
        buses = [plants.bus(stack.enter_context(Simulator(folder / "roof", "solax", *plants.STEADY_SUN)), "solax")]
        for serial, profile, role, _, _ in METERS:
            meter = stack.enter_context(Simulator(folder / serial, "modbus", "--model", profile, *plants.STEADY_SUN))
            buses.append(plants.bus(meter, "modbus") | {"devices": [{"address": 1, "profile": profile, "role": role, "serial": serial}]})
        config = {
            "buses": buses,
            "inverters": {serial: {"unit": unit} for serial, _, _, unit, _ in METERS},
            "modbus": {"serial": [{"port": str(ends / "slave"), "baud": 19200}]},
        }
        gateway = stack.enter_context(Gateway(folder / "site", broker, "site", config, "run"))
        gateway.plc = ends / "master"
        gateway.wait_for_totals([plants.SOLAX, "plant"])
        yield gateway


@pytest.mark.parametrize("serial, unit, model", [(serial, unit, model) for serial, _, _, unit, model in METERS])
def test_pysunspec2_finds_the_mandatory_points_and_agrees_with_mqtt(site, serial, unit, model):
    @eventually(30)
    def _():
        points = site.points(serial)
        with scanned(site, unit) as device:
            assert [found.model_id for found in device.model_list] == [1, model]
            assert device.common[0].SN.value == serial
            assert unfilled_mandatory_points(device) == set()
            meter = device.model_list[1]
            for theirs, ours, step in METER_POINTS + (PHASE_POINTS if model == 203 else []):
                assert meter.points[theirs].cvalue == within_half(step, points[ours]), theirs
            assert meter.TotWhImp.cvalue == within_half(1, points["energy_imported"] * 1000)
            assert meter.TotWhExp.cvalue == within_half(1, points["energy_exported"] * 1000)


def mbpoll(site, unit, address, *flags):
    command = ["mbpoll", "-m", "rtu", "-b", "19200", "-P", "none", "-1", "-0", "-a", unit, "-r", address, *flags, site.plc]
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    found = re.search(rf"\[{address}\]:\s+(-?\d+)", done.stdout)
    return int(found[1]) if found else done.stderr


def test_mbpoll_reads_the_rtu_slave(site):
    @eventually(30)
    def _():
        assert mbpoll(site, 11, 40070) == 203
        assert mbpoll(site, 1, 40084) == plants.SOLAX_WATTS
        assert mbpoll(site, 247, 242, "-t", "4:int", "-B") / 10 == within_half(0.1, site.points("plant")["load_power"])

    assert "timed out" in mbpoll(site, 50, 40070)


def number(hass, entity):
    state = hass.state(entity)
    assert state not in ("unavailable", "unknown"), entity
    return float(state)


def test_home_assistant_takes_the_grid_meter_for_its_energy_dashboard(site, folder, broker):
    with HomeAssistant(folder / "home-assistant", broker) as hass:

        @eventually()
        def _():
            assert number(hass, "sensor.site_mains_energy_imported") > 0
            assert number(hass, "sensor.site_pump_energy_imported") > 0
            grid, load = (number(hass, f"sensor.site_plant_{name}_power") for name in ("grid", "load"))
            assert load == pytest.approx(grid + plants.SOLAX_WATTS)

        hass.ask("energy/save_prefs", device_consumption=[{"stat_consumption": "sensor.site_pump_energy_imported"}], energy_sources=[{
            "type": "grid", "cost_adjustment_day": 0,
            "flow_from": [{
                "stat_energy_from": "sensor.site_mains_energy_imported", "entity_energy_price": None, "number_energy_price": None,
            }],
            "flow_to": [{"stat_energy_to": "sensor.site_mains_energy_exported"}],
            "power": [{"stat_rate": "sensor.site_plant_grid_power"}],
        }])

        @eventually()
        def _():
            issues = hass.ask("energy/validate")
            assert (issues["energy_sources"], issues["device_consumption"]) == ([[]], [[]])

        assert [entity for entity, state in hass.states().items() if state["state"] == "unavailable"] == []
        assert hass.complaints() == []
