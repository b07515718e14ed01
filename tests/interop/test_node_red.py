"""The flows in docs/examples, changed in nothing but the port. The tests share them, and run in the order written."""

import json

import plants
import pytest
from node_red import NodeRed
from plants import CAPTURED, CAPTURED_JFY, CAPTURED_SOLAX, SOLAX, SOLAX_WATTS
from rig import EXAMPLES, eventually

PLANT_WATTS = 555 + 696 + SOLAX_WATTS


@pytest.fixture(scope="module")
def gateway(folder, broker):
    # The flows come set up for the demo's name, and its SolaX.
    with plants.roof(folder, broker, name="demo") as running:
        yield running


@pytest.fixture(scope="module")
def red(folder, broker, gateway):
    nodes = [node for way in ("mqtt", "modbus") for node in json.loads((EXAMPLES / f"node-red-{way}.json").read_text())]
    by_id = {node["id"]: node for node in nodes}
    by_id["pvgate-mqtt-broker"]["port"] = str(broker.port)
    by_id["pvgate-modbus-client"]["tcpPort"] = str(gateway.modbus_port)
    with NodeRed(folder / "node-red") as running:
        gateway.wait_for_totals([*plants.ROOF, "plant"])
        running.post("flows", nodes)
        yield running


def captured(serial, *points):
    return {point: CAPTURED[serial][point] for point in points}


def test_mqtt_flow_puts_out_readings(red):
    @eventually()
    def _():
        for serial in CAPTURED:
            reading = red.latest("pvgate-mqtt-reading", inverter=serial)
            assert reading.pop("time").endswith("Z")
            values = captured(serial, "ac_power", "energy_today", "energy_total")
            assert reading == {"gateway": "demo", "inverter": serial, "link": "online", "state": "producing"} | values
        assert red.latest("pvgate-mqtt-reading", inverter="plant")["ac_power"] == PLANT_WATTS
        assert red.latest("pvgate-mqtt-gateway") == {"gateway": "demo", "online": True}


def test_modbus_flow_puts_out_readings(red):
    @eventually()
    def _():
        for unit, serial in ((1, CAPTURED_SOLAX), (2, CAPTURED_JFY)):
            assert red.latest("pvgate-modbus-reading", unit=unit) == {"unit": unit, "state": "producing"} | captured(
                serial, "ac_power", "ac_voltage_l1", "ac_frequency", "temperature", "energy_total"
            )
        plant = red.latest("pvgate-modbus-reading", unit=247)
        assert plant["ac_power"] == pytest.approx(PLANT_WATTS, abs=50)
        assert plant["energy_total"] == pytest.approx(2398.3 + 5169.2 + 2398.3, abs=0.3)
        assert plant["temperature"] == 44.6  # the highest, which is the JFY's


def test_mqtt_flow_sets_and_lifts_the_limit(red, gateway):
    for button, percent, watts in (("limit", 50, 750), ("lift", 100, SOLAX_WATTS)):
        red.press(f"pvgate-mqtt-{button}")
        plants.wait_for_limit(gateway, percent)

        @eventually()
        def _():
            assert red.latest("pvgate-mqtt-result", value=percent)["result"] == "applied"
            assert red.latest("pvgate-mqtt-reading", inverter=SOLAX)["ac_power"] == watts


def test_modbus_flow_sets_and_lifts_the_limit(red, gateway):
    for button, percent, shown in (("limit", 50, (750, "throttled")), ("lift", 100, (SOLAX_WATTS, "producing"))):
        red.sidebar.clear()
        red.press(f"pvgate-modbus-{button}")
        plants.wait_for_limit(gateway, percent)

        @eventually()
        def _():
            assert red.latest("pvgate-modbus-result") == {"unit": 3, "accepted": True, "error": None}
            reading = red.latest("pvgate-modbus-reading", unit=3)
            assert (reading["ac_power"], reading["state"]) == shown

    assert [line for line in red.complaints() if "credential" not in line.lower() and "Projects" not in line] == []


def test_both_flows_tell_of_a_lost_inverter(red, gateway):
    gateway.simulators[SOLAX].stop()

    @eventually()
    def _():
        reading = red.latest("pvgate-mqtt-reading", inverter=SOLAX)
        assert (reading["link"], reading["ac_power"]) == ("lost", None)
        assert "exception 11" in red.latest("pvgate-modbus-reading", unit=3)["error"]

    red.sidebar.clear()

    @eventually()
    def _():
        assert red.latest("pvgate-modbus-reading", unit=1)["ac_power"] == 555
        assert red.latest("pvgate-modbus-reading", unit=247)["ac_power"] == pytest.approx(555 + 696, abs=50)

    red.press("pvgate-mqtt-limit")
    red.press("pvgate-modbus-limit")

    @eventually()
    def _():
        assert red.latest("pvgate-mqtt-result", origin="mqtt")["result"] == "refused"
        assert red.latest("pvgate-modbus-result")["accepted"] is False


def test_both_flows_come_back_with_the_gateway(red, gateway):
    gateway.kill()

    @eventually()
    def _():
        assert red.latest("pvgate-mqtt-gateway")["online"] is False

    red.sidebar.clear()
    gateway.start()

    @eventually()
    def _():
        assert red.latest("pvgate-mqtt-gateway")["online"] is True
        assert red.latest("pvgate-mqtt-reading", inverter=CAPTURED_SOLAX)["ac_power"] == 555
        assert red.latest("pvgate-modbus-reading", unit=1)["ac_power"] == 555
