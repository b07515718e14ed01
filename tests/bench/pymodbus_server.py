"""pymodbus's TCP server with 120 registers, on the port given."""

import sys

from pymodbus.server import StartTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

if __name__ == "__main__":
    registers = SimData(address=40000, count=120, values=0, datatype=DataType.REGISTERS)
    StartTcpServer(SimDevice(id=1, simdata=[registers]), address=("127.0.0.1", int(sys.argv[1])))
