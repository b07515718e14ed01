description: Deye string inverters SUN-xK-G, also sold as Sunsynk
kind: inverter
word_order: low_first
largest_gap: 125
pause: 1s

# A Sofar that is producing has a 2 at address 0 as well.
recognise:
  - {address: 0, is: [2, 0x0200]}
  - {address: 3, type: string, length: 5, matches: "@@@@@@@@@@"}

pv_inputs: {address: 18, mask: 0xFF00}
registers:
  manufacturer: {value: Deye}
  serial: {address: 3, type: string, length: 5}
  rated_power: {address: 16, type: uint32, scale: 0.1}
  phases: {address: 18, mask: 0x00FF}
  state: {address: 59, names: {0: standby, 1: starting, 2: producing, 3..4: fault}}
  mode_code: {address: 59}
  energy_today: {address: 60, scale: 0.1}
  energy_total: {address: 63, type: uint32, scale: 0.1}
  operating_hours: {address: 67, type: uint32, scale: 0.1, unavailable: 0}
  ac_voltage_l1: {address: 73, scale: 0.1}
  ac_voltage_l2: {address: 74, scale: 0.1}
  ac_voltage_l3: {address: 75, scale: 0.1}
  ac_current_l1: {address: 76, scale: 0.1}
  ac_current_l2: {address: 77, scale: 0.1}
  ac_current_l3: {address: 78, scale: 0.1}
  ac_frequency: {address: 79, scale: 0.01}
  dc_power: {address: 82, type: uint32, scale: 0.1}
  ac_power: {address: 86, type: uint32, scale: 0.1}
  temperature: {address: 90, scale: 0.1, offset: -100, unavailable: 0}
  faults:
    address: 103
    type: bits
    length: 4
    first_bit: 1   # so that the numbers are those on the display
    bits: {10: auxiliary_supply, 18: ac_overcurrent, 20: dc_overcurrent, 23: residual_current, 24: insulation,
           26: bus_unbalanced, 35: grid_lost, 42: grid_undervoltage, 47: grid_overfrequency, 48: grid_underfrequency,
           63: arc, 64: overtemperature}
  pv1_voltage: {address: 109, scale: 0.1}
  pv1_current: {address: 110, scale: 0.1}
  pv2_voltage: {address: 111, scale: 0.1}
  pv2_current: {address: 112, scale: 0.1}
  pv3_voltage: {address: 113, scale: 0.1}
  pv3_current: {address: 114, scale: 0.1}
  pv4_voltage: {address: 115, scale: 0.1}
  pv4_current: {address: 116, scale: 0.1}

variants:
  - when: {address: 0, is: [3, 5, 0x0300, 0x0500]}
    misfit: it is a hybrid, which keeps other values at the same addresses

samples:
  - source: "captured by an owner at davidrapan/ha-solarman, reframed as RTU; the identity and the state are constructed"
    frames:
      - 01 03 00 00 00 13 04 07
      - 01 03 26 02 00 00 01 01 02 32 31 30 35 30 30 30 30 30 31 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 C3 50 00 00 02 01 A5 A8
      - 01 03 00 3B 00 01 F5 C7
      - 01 03 02 00 02 39 85
      - 01 03 00 3C 00 35 45 D1
      - 01 03 6A 00 2C 00 00 00 00 0E DB 00 00 00 00 00 00 00 00 00 00 00 00 09 12 00 00 00 00 09 12 00 00 00 00 00 15 00 00 00 00 17 67 15 A3 00 00 15 F1 00 00 13 75 00 00 16 43 00 00 02 2E 00 00 05 96 00 00 00 00 03 E8 00 00 00 00 00 00 00 00 00 00 02 1B 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 07 E0 00 0F 06 05 00 10 87 B5
    values: {serial: "2105000001", rated_power: 5000, phases: 1, state: producing, energy_today: 4.4,
             energy_total: 380.3, ac_voltage_l1: 232.2, ac_current_l1: 2.1, ac_frequency: 59.91, ac_power: 569.9,
             dc_power: 561.7, temperature: 43, operating_hours: null, faults: [], pv1_voltage: 201.6, pv1_current: 1.5,
             pv2_voltage: 154.1, pv2_current: 1.6}
