description: Eastron SDM72D-M
kind: meter
baud: 9600
table: input
type: float32
largest_read: 60
largest_gap: 60
pause: 100ms   # one meter restarted until it was given 500ms
timeout: 500ms

recognise: {table: holding, address: 0xFC02, type: uint16, is: [0x84, 0x89]}

registers:
  manufacturer: {value: Eastron}
  serial: {table: holding, address: 0xFC00, type: uint32, unavailable: [0, extreme]}
  model:
    - {table: holding, address: 0xFC02, type: uint16, alone: true, names: {0x84: SDM72D-M, 0x89: SDM72D-M v2}}
    - {value: SDM72}
  phases: {value: 3}
  ac_voltage_l1: {address: 0x00}
  ac_voltage_l2: {address: 0x02}
  ac_voltage_l3: {address: 0x04}
  ac_current_l1: {address: 0x06}
  ac_current_l2: {address: 0x08}
  ac_current_l3: {address: 0x0A}
  ac_power_l1: {address: 0x0C}
  ac_power_l2: {address: 0x0E}
  ac_power_l3: {address: 0x10}
  cos_phi_l1: {address: 0x1E}
  cos_phi_l2: {address: 0x20}
  cos_phi_l3: {address: 0x22}
  ac_power: {address: 0x34}
  apparent_power: {address: 0x38}
  reactive_power: {address: 0x3C}
  cos_phi: {address: 0x3E}
  ac_frequency: {address: 0x46}
  energy_imported: {address: 0x48}
  energy_exported: {address: 0x4A}

variants:
  - when:
      - {address: 0x02, is: 0}
      - {address: 0x0E, is: 0}
      - {address: 0x34, is: 0}
      - {address: 0x0C, is: [-1000000..-1, 1..1000000]}
      - none: {table: holding, address: 0xFC02, type: uint16, is: [0x70, 0x79, 0x84, 0x89]}
    misfit: its total power reads 0 while its one phase carries some; try sdm230
  - when: {table: holding, address: 0xFC02, type: uint16, is: 0x84}   # the first edition has only totals
    registers:
      ac_voltage_l1: off
      ac_voltage_l2: off
      ac_voltage_l3: off
      ac_current_l1: off
      ac_current_l2: off
      ac_current_l3: off
      ac_power_l1: off
      ac_power_l2: off
      ac_power_l3: off
      cos_phi_l1: off
      cos_phi_l2: off
      cos_phi_l3: off
      apparent_power: off
      reactive_power: off
      cos_phi: off
      ac_frequency: off

samples:
  - source: "constructed around register words from nmakel/sdm_modbus"
    frames:
      - 01 03 FC 02 00 01 15 9A
      - 01 03 02 00 89 79 E2
      - 01 04 00 00 00 10 F1 C6
      - 01 04 20 43 6A AE F6 00 00 00 00 00 00 00 00 3D 9D CD DC 00 00 00 00 00 00 00 00 41 30 5C DA 00 00 00 00 78 AF
      - 01 04 00 34 00 02 30 05
      - 01 04 04 41 30 5C DA 57 2C
    values: {ac_power: 11.02,
             model: SDM72D-M v2, ac_voltage_l1: 234.68, ac_current_l1: 0.077, ac_power_l1: 11.02, ac_power_l2: 0}
