buses:
  - port: /dev/ttyUSB1
    baud: 9600
    parity: even
    stop_bits: 1
    devices:
      - {address: 1, profile: sdm630, role: grid, serial: mains}
      - {address: 2, profile: growatt-v2}
  - {port: "modbus://192.168.1.20:502", profile: sunspec, addresses: [1, 2]}
  - {port: "rfc2217://server:4001", protocol: aurora, addresses: [2, 3]}
modbus:
  serial: [{port: /dev/ttyUSB2, baud: 19200, parity: even}]
grid: {meter: mains, stale_after: 5s}
