description: Sofar TL, TLM and KTL-X, also sold as ZCS Azzurro; not the KTLX-G3
kind: inverter
largest_read: 48
largest_gap: 48
pause: 1s

recognise:
  - {table: input, address: 0x2001, type: string, length: 7, matches: "@@@@@@@@*"}
  - {address: 0, is: 0..4}

registers:
  manufacturer: {value: Sofar}
  serial: {table: input, address: 0x2001, type: string, length: 7}
  firmware: {table: input, address: 0x2008, type: string, length: 2}
  state: {address: 0, names: {0: standby, 1: starting, 2: producing, 3..4: fault}}
  mode_code: {address: 0}
  faults:
    address: 1
    type: bits
    length: 5
    first_bit: 1   # so that the numbers are the IDs on the display
    bits: {1: grid_overvoltage, 2: grid_undervoltage, 3: grid_overfrequency, 4: grid_underfrequency, 5: pv_undervoltage,
           9: pv_overvoltage, 12: residual_current, 14..16: overcurrent, 25..27: bus_voltage, 28: dc_injection,
           29..30: overcurrent, 55: grid_relay, 56: insulation, 57..59: overtemperature, 65..77: permanent_fault}
  # The order of the bytes is untested, so the words are given as well.
  fault_bits: {address: 1, type: uint32, word_order: low_first}
  fault_bits_2: {address: 3, type: uint32, word_order: low_first}
  fault_bits_3: {address: 5}
  pv1_voltage: {address: 6, scale: 0.1}
  pv1_current: {address: 7, scale: 0.01}
  pv2_voltage: {address: 8, scale: 0.1}
  pv2_current: {address: 9, scale: 0.01}
  pv1_power: {address: 10, scale: 10}
  pv2_power: {address: 11, scale: 10}
  ac_power: {address: 12, scale: 10}
  ac_frequency: {address: 14, scale: 0.01}
  ac_voltage_l1: {address: 15, scale: 0.1}
  ac_voltage_l2: {address: 17, scale: 0.1}
  ac_voltage_l3: {address: 19, scale: 0.1}
  ac_current_l1: {address: 16, scale: 0.01}
  ac_current_l2: {address: 18, scale: 0.01}
  ac_current_l3: {address: 20, scale: 0.01}
  energy_total: {address: 21, type: uint32}
  operating_hours: {address: 23, type: uint32}
  energy_today: {address: 25, scale: 0.01}
  temperature: {address: 27, type: int16}
  cabinet_temperature: {address: 28, type: int16}

variants:
  - when: {address: 17, is: 800..3000}
    registers:
      phases: {value: 3}
  - when: [{address: 15, is: 800..3000}, {address: 17, is: 0}, {address: 19, is: 0}]
    registers:
      phases: {value: 1}
  - when: {address: 0, is: 5..0xFFFF}
    misfit: its first register holds no state that a Sofar has

samples:
  - source: "captured by drzpk/smarthome-pv-stats, reframed as RTU; the serial number is constructed"
    frames:
      - 01 04 20 00 00 0E 7A 0E
      - 01 04 1C 00 03 53 46 34 45 53 30 31 30 4B 30 30 30 30 31 56 32 31 30 00 00 00 00 00 00 00 00 EF 2F
      - 01 03 00 00 00 27 05 D0
      - 01 03 4E 00 02 00 00 00 00 00 00 00 00 00 00 0F 22 02 7D 03 17 00 01 00 F7 00 00 00 F0 00 41 13 86 09 89 01 58 09 69 01 58 09 53 01 57 00 00 00 40 00 00 00 2C 09 33 02 80 00 26 00 32 19 E0 0F 18 03 1D 00 3C 00 00 00 01 00 00 05 4D 08 72 06 CD CC AD
    values: {serial: SF4ES010K00001, phases: 3, state: producing, faults: [], pv1_voltage: 387.4, pv1_current: 6.37,
             pv1_power: 2470, pv2_voltage: 79.1, pv2_current: 0.01, ac_power: 2400, ac_frequency: 49.98,
             ac_voltage_l1: 244.1, ac_voltage_l2: 240.9, ac_voltage_l3: 238.7, ac_current_l3: 3.43, energy_total: 64,
             operating_hours: 44, energy_today: 23.55, temperature: 38, cabinet_temperature: 50}
  - source: "captured by an owner at tobiasfaust/SolaxModbusGateway"
    frames:
      - 01 03 00 00 00 30 45 DE
      - 01 03 60 00 02 00 00 00 00 00 00 00 00 00 00 05 34 01 F3 00 00 00 00 00 42 00 00 00 3F 00 00 13 86 09 11 01 12 00 00 00 00 00 00 00 00 00 00 01 4C 00 00 02 5F 00 8A 01 7D 00 28 00 33 0E 62 00 00 00 00 00 3C 00 00 00 00 00 00 03 60 01 42 0A 3B 00 0E 00 05 00 00 00 09 00 03 00 00 00 00 00 00 00 00 39 25
    values: {phases: 1, state: producing, pv1_voltage: 133.2, pv1_current: 4.99, pv1_power: 660, ac_power: 630,
             ac_voltage_l1: 232.1, ac_current_l1: 2.74, ac_voltage_l2: null, energy_total: 332, operating_hours: 607,
             energy_today: 1.38, temperature: 40}
  - source: "constructed: faults 2, 4, 56 and 60"
    frames:
      - 01 03 00 00 00 06 C5 C8
      - 01 03 0C 00 03 00 0A 00 00 00 00 08 80 00 00 E1 1C
    values: {state: fault, faults: [grid_undervoltage, grid_underfrequency, insulation, code_60]}
