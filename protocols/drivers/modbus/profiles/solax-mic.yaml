description: SolaX X3-MIC and MIC Pro, and X1 Boost, Mini and Air in Modbus mode
kind: inverter
table: input
word_order: low_first
largest_read: 64
largest_gap: 64
pause: 1s
shortest_interval: 5s

# Some firmware swaps the two letters in each register.
recognise:
  any:
    - {table: holding, address: 0x300, type: string, length: 7,
       matches: &ours ["MC???T*", "MU???T*", "MP???T*", "MPT*", "PU*", "XB3*", "XBE*", "XBU*", "XAU*", "XAT*", "XM2*", "XM3*", "XMA*",
                       "XB4*", "XM4*", "ZA4*", "XST*"]}
    - &swapped {table: holding, address: 0x300, type: string, length: 7, byte_order: low_first, matches: *ours}

registers:
  manufacturer: {value: SolaX}
  serial:
    - {table: holding, address: 0x300, type: string, length: 7, byte_order: low_first, when: *swapped}
    - {table: holding, address: 0x300, type: string, length: 7}
  model:
    - {table: holding, address: 0x30E, type: string, length: 7, byte_order: low_first, when: *swapped}
    - {table: holding, address: 0x30E, type: string, length: 7}
  pv1_voltage: {address: 0x400, scale: 0.1}
  pv2_voltage: {address: 0x401, scale: 0.1}
  pv1_current: {address: 0x402, scale: 0.1}
  pv2_current: {address: 0x403, scale: 0.1}
  ac_voltage_l1: {address: 0x404, scale: 0.1}
  ac_voltage_l2: {address: 0x405, scale: 0.1}
  ac_voltage_l3: {address: 0x406, scale: 0.1}
  ac_frequency: {address: 0x407, scale: 0.01}
  ac_current_l1: {address: 0x40A, scale: 0.1}
  ac_current_l2: {address: 0x40B, scale: 0.1}
  ac_current_l3: {address: 0x40C, scale: 0.1}
  temperature: {address: 0x40D, type: int16}
  ac_power: {address: 0x40E}
  state: {address: 0x40F, names: {0: standby, 1: starting, 2: producing, 3..4: fault}}
  mode_code: {address: 0x40F}
  pv1_power: {address: 0x414}
  pv2_power: {address: 0x415}
  energy_total: {address: 0x423, type: uint32, scale: 0.1}
  energy_today: {address: 0x425, type: uint32, scale: 0.1}
  fault_bits: {address: 0x427, type: uint32}
  faults:
    address: 0x427
    type: uint32
    bits: {0: hardware_trip, 1: grid_lost, 2: grid_voltage, 3: grid_frequency, 4: pv_voltage, 5: bus_voltage,
           7: grid_voltage_10min, 8: dc_injection, 10: overcurrent, 11: residual_current, 12: insulation,
           13: overtemperature, 20: undertemperature, 24: internal_link, 25: fan, 26: ac_terminal_hot, 27: eeprom,
           28: residual_current_sensor, 29: pv_polarity, 30: grid_relay, 31: other}
  # Few have a third input. On the others it reads 0.
  pv3_voltage: {address: 0x429, scale: 0.1, when: &third {address: 0x429, is: 1..0xFFFE}}
  pv3_current: {address: 0x42A, scale: 0.1, when: *third}
  pv3_power: {address: 0x42B, when: *third}

variants:
  - when:
      any:
        - {table: holding, address: 0x300, type: string, length: 7, matches: &x3 ["MC*", "MU*", "MP*", "PU*"]}
        - {table: holding, address: 0x300, type: string, length: 7, byte_order: low_first, matches: *x3}
    registers:
      phases: {value: 3}
  - when:
      any:
        - {table: holding, address: 0x300, type: string, length: 7, matches: &x1 ["X*"]}
        - {table: holding, address: 0x300, type: string, length: 7, byte_order: low_first, matches: *x1}
    registers:
      phases: {value: 1}
  # The first generation of the X3 counts in Wh.
  - when:
      - any:
          - {table: holding, address: 0x300, type: string, length: 7, matches: &g1 ["MC*", "MU*", "MP*"]}
          - {table: holding, address: 0x300, type: string, length: 7, byte_order: low_first, matches: *g1}
      - none:
          - {table: holding, address: 0x300, type: string, length: 7,
             matches: &g2 ["MC204T*", "MC205T*", "MC206T*", "MC207T*", "MC208T*", "MC209T*", "MC21?T*",
                           "MC106T*", "MC806T*", "MU806T*", "MP156T*", "MPT*"]}
          - {table: holding, address: 0x300, type: string, length: 7, byte_order: low_first, matches: *g2}
    registers:
      energy_total: {address: 0x423, type: uint32, scale: 0.001}
      energy_today: {address: 0x425, type: uint32, scale: 0.001}
  - when:
      any:
        - {table: holding, address: 0x300, type: string, length: 7, matches: &g4 ["XB4*", "XM4*", "ZA4*", "XST*"]}
        - {table: holding, address: 0x300, type: string, length: 7, byte_order: low_first, matches: *g4}
    misfit: a G4 or an X1-Smart keeps other values at the same addresses, and where its power is, is not known for sure

samples:
  - source: "an X3-MIC G2, captured by an owner at tobiasfaust/SolaxModbusGateway; the serial number and the model are constructed"
    frames:
      - 01 03 03 00 00 07 04 4C
      - 01 03 0E 4D 43 32 31 30 54 48 30 30 30 30 30 30 31 7F A6
      - 01 03 03 0E 00 07 65 8F
      - 01 03 0E 58 33 2D 4D 49 43 2D 31 30 4B 2D 47 32 00 E9 D2
      - 01 04 04 00 00 40 F0 CA
      - 01 04 80 12 34 00 00 00 42 00 00 09 64 09 67 09 6B 13 8C 13 8D 13 8B 00 27 00 28 00 28 00 2C 0B 54 00 02 00 00 00 00 00 00 00 00 0C 0D 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 07 70 00 00 00 80 00 00 00 00 00 00 00 00 00 00 00 00 00 24 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 5B C3
    values: {serial: MC210TH0000001, model: X3-MIC-10K-G2, phases: 3, state: producing, pv1_voltage: 466,
             pv1_current: 6.6, pv1_power: 3085, pv2_power: 0, pv3_power: null, ac_voltage_l1: 240.4,
             ac_voltage_l2: 240.7, ac_voltage_l3: 241.1, ac_current_l1: 3.9, ac_frequency: 50.04, temperature: 44,
             ac_power: 2900, ac_power_l1: null, energy_total: 190.4, energy_today: 12.8, faults: []}
  - source: "the same readings under a constructed serial number of the first generation, with its letters swapped"
    frames:
      - 01 03 03 00 00 07 04 4C
      - 01 03 0E 43 4D 30 31 54 33 30 48 30 30 30 30 31 30 6D AD
      - 01 04 04 00 00 40 F0 CA
      - 01 04 80 12 34 00 00 00 42 00 00 09 64 09 67 09 6B 13 8C 13 8D 13 8B 00 27 00 28 00 28 00 2C 0B 54 00 02 00 00 00 00 00 00 00 00 0C 0D 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 07 70 00 00 00 80 00 00 00 00 00 00 00 00 00 00 00 00 00 24 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 5B C3
    values: {serial: MC103TH0000001, energy_total: 1.904, energy_today: 0.128}
