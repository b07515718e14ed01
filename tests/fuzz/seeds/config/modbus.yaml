buses: [{name: &a a, port: ttyS0}, {name: b, port: ttyS1}]
modbus:
  listeners: [{listen: "127.0.0.1:502", buses: [*a]}, {listen: "[::1]:503"}]
  allow: [127.0.0.0/8, "::1"]
  allow_writes: 127.0.0.1
  max_connections: 8
  plant_unit: 100
  plant_max_power: 50000
  blocks:
    - {unit: 9, inverter: plant, word_order: low_first, registers: [{point: ac_power, address: 0, type: int32, scale: 0.1}]}
    - {name: text, registers: [{point: serial, address: 3000, type: string, length: 8}]}
