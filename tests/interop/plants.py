"""The plants that the tests look at, and what is known about them without asking pvgate."""

import shutil
from contextlib import ExitStack, contextmanager

import yaml
from rig import EXAMPLES, HERE, Gateway, Simulator, eventually

STEADY_SUN = ("--time", "11:00", "--speed", "0", "--clear-sky")

UNILYNX = "222100H0705"
TRIPLELYNX = "010001N101"
SOLAX = "XMU152AA000001"
SUNTREE = "58100000000002"
JSI = "1513000000001"
DEMO = (UNILYNX, TRIPLELYNX, SOLAX, SUNTREE, JSI)

# The simulated SolaX, which is rated at 1500 W, under the steady sun.
SOLAX_WATTS = 1120

CAPTURED_SOLAX = "XMU062AA000001"
CAPTURED_JFY = "58100000000001"
ROOF = (CAPTURED_SOLAX, CAPTURED_JFY, SOLAX)

# What the owners' inverters reported; the files in captures/ credit them.
CAPTURED = {
    CAPTURED_SOLAX: {
        "ac_power": 555, "ac_voltage_l1": 238.9, "ac_current_l1": 2.4, "ac_frequency": 49.92, "temperature": 33,
        "pv1_voltage": 202.8, "pv1_current": 2.9, "energy_today": 0.2, "energy_total": 2398.3,
        "operating_hours": 4176, "pv_start_voltage": 48, "grid_frequency_max": 51.5, "power_limit": 100,
    },
    CAPTURED_JFY: {
        "ac_power": 696, "ac_voltage_l1": 248.4, "ac_voltage_l2": 246.6, "ac_voltage_l3": 244.8, "ac_current_l1": 1,
        "ac_frequency": 50, "temperature": 44.6, "pv1_voltage": 291, "pv1_current": 2.1, "pv2_voltage": 275.8,
        "pv2_current": 1.1, "energy_today": 2.94, "energy_total": 5169.2, "rated_power": 10000,
    },
}


def bus(simulator, protocol):
    return {
        "name": simulator.folder.name, "port": str(simulator.port), "protocol": protocol,
        "interval": "1s", "offline_after": "10s",
    }


def demo(folder, broker):
    return Gateway(folder / "demo", broker, "demo", {}, "demo", *STEADY_SUN)


@contextmanager
def roof(folder, broker, name="roof"):
    """Two captures on units 1 and 2, a simulated SolaX that takes a limit on unit 3, and the example's blocks."""
    with ExitStack() as stack:
        simulators = [
            stack.enter_context(Simulator(folder / "solax", "--replay", HERE / "captures" / "solax.txt")),
            stack.enter_context(Simulator(folder / "jfy", "--replay", HERE / "captures" / "jfy.txt")),
            stack.enter_context(Simulator(folder / "limited", "solax", *STEADY_SUN)),
        ]
        config = {
            "buses": [bus(*pair) for pair in zip(simulators, ("solax", "jfy", "solax"))],
            "inverters": {
                CAPTURED_SOLAX: {"unit": 1, "name": "Garage"},
                CAPTURED_JFY: {"unit": 2},
                SOLAX: {"unit": 3, "control": "power"},
            },
            "modbus": {"blocks": yaml.safe_load((EXAMPLES / "scada.yaml").read_text())["modbus"]["blocks"]},
        }
        gateway = Gateway(folder / name, broker, name, config, "run")
        gateway.simulators = dict(zip(ROOF, simulators))
        shutil.copy(EXAMPLES / "scada.csv", gateway.folder)
        yield stack.enter_context(gateway)


def wait_for_limit(gateway, percent):
    """Until the simulated SolaX itself reports the limit, and the power that goes with it."""

    @eventually()
    def _():
        points = gateway.points(SOLAX)
        expected = (percent, min(SOLAX_WATTS, 15 * percent), "throttled" if percent < 100 else "producing")
        assert (points["power_limit"], points["ac_power"], points["state"]) == expected
