"""A pymodbus server read through the gateway."""

import sys

import pytest
from pymodbus_meter import VALUES
from rig import HERE, LOOPBACK, Gateway, Process, eventually, free_port


@pytest.mark.parametrize(("framer", "scheme"), [("socket", "modbus"), ("rtu", "tcp")])
def test_a_pymodbus_meter_reaches_mqtt_with_its_values(folder, broker, framer, scheme):
    port = free_port()
    meter = {"address": 1, "profile": "sdm630", "role": "grid", "serial": "mains"}
    config = {"buses": [{"port": f"{scheme}://{LOOPBACK}:{port}", "interval": "1s", "devices": [meter]}]}
    with Process(folder / f"pymodbus-{framer}", sys.executable, HERE / "pymodbus_meter.py", framer, port) as server:
        server.wait_for_port(port)
        with Gateway(folder / framer, broker, framer, config, "run") as gateway:

            @eventually()
            def _():
                points = gateway.points("mains")
                assert {name: points[name] for name in VALUES} == {name: value for name, (_, value) in VALUES.items()}
                assert gateway.points("plant")["grid_power"] == -1275.25
