"""pymodbus as an SDM630 at address 1: FRAMER (socket or rtu) and PORT. It encodes the values itself."""

import sys

from pymodbus import FramerType
from pymodbus.server import StartTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

VALUES = {
    "ac_voltage_l1": (0x00, 230.2), "ac_voltage_l2": (0x02, 231.75), "ac_voltage_l3": (0x04, 229.9),
    "ac_current_l1": (0x06, 4.281), "ac_power_l1": (0x0C, -980.5), "ac_power_l2": (0x0E, 260.25),
    "ac_power_l3": (0x10, -555), "ac_power": (0x34, -1275.25), "ac_frequency": (0x46, 49.98),
    "energy_imported": (0x48, 10909.28), "energy_exported": (0x4A, 32.714),
}

if __name__ == "__main__":
    # It refuses the registers in between, so the gateway has to split its read.
    registers = [SimData(address=at, values=float(value), datatype=DataType.FLOAT32) for at, value in VALUES.values()]
    address = ("127.0.0.1", int(sys.argv[2]))
    StartTcpServer(SimDevice(id=1, simdata=registers), address=address, framer=FramerType(sys.argv[1]))
