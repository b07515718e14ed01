"""pvgate with Aedes, the broker that Node-RED users often run. It shares no code with Mosquitto, and speaks MQTT 3.1.1."""

import json
import os
from pathlib import Path

import plants
import pytest
from plants import CAPTURED, CAPTURED_SOLAX, SOLAX
from rig import HERE, Broker, Gateway, eventually

MODULES = Path(os.environ["NODE_MODULES"])


@pytest.fixture(scope="module")
def broker(folder):
    aedes = Broker(folder / "aedes")
    aedes.command = [next(MODULES.glob("node-linux-*/bin/node")), HERE / "aedes.cjs", MODULES, str(aedes.port)]
    with aedes:
        yield aedes


@pytest.fixture(scope="module")
def roof(folder, broker):
    with plants.roof(folder, broker) as gateway:
        gateway.wait_for_totals(plants.ROOF)
        yield gateway


def idle_gateway(folder, broker, name):
    return Gateway(folder, broker, name, {"buses": [{"port": "/nonexistent"}]}, "run")


def wait_for_status(broker, name, status):
    @eventually()
    def _():
        assert broker.latest[f"pvgate/{name}/status"] == status


def wait_for_log(gateway, text):
    @eventually()
    def _():
        assert text in gateway.log()


def wait_for_everything(broker, roof):
    wait_for_status(broker, "roof", b"online")

    @eventually()
    def _():
        for serial, values in CAPTURED.items():
            assert values.items() <= roof.points(serial).items()
        config = json.loads(broker.latest[f"homeassistant/sensor/pvgate_roof_{CAPTURED_SOLAX}/ac_power/config"])
        assert config["device_class"] == "power"


def test_values_and_discovery_arrive_over_one_connection(broker, roof):
    wait_for_everything(broker, roof)
    assert roof.log().count(": connected") == 1
    assert "trying again" not in roof.log()


def test_a_restarted_broker_gets_everything_and_carries_commands(broker, roof):
    broker.stop()
    broker.start()
    wait_for_everything(broker, roof)
    broker.client.publish(f"pvgate/roof/{SOLAX}/set/power_limit", "40", qos=1)
    plants.wait_for_limit(roof, 40)


def test_a_second_gateway_with_the_name_stays_silent(folder, broker, roof):
    with idle_gateway(folder / "namesake", broker, "roof") as second:
        wait_for_log(second, 'also has the name "roof", and this one publishes nothing')
        wait_for_log(roof, 'also has the name "roof"')
        assert ": connected" not in second.log()
    wait_for_status(broker, "roof", b"online")


def test_a_refused_subscription_is_reported_and_the_will_is_kept(folder, broker):
    with idle_gateway(folder / "deaf", broker, "deaf") as gateway:
        wait_for_log(gateway, "refused the subscription to pvgate/deaf/+/set/#")
        wait_for_status(broker, "deaf", b"online")
        gateway.kill()
        wait_for_status(broker, "deaf", b"offline")
