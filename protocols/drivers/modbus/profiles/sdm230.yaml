description: Eastron SDM230
kind: meter
baud: 9600         # some come at 2400
table: input
type: float32
largest_read: 80   # the 2T refuses more than 60, and is then read in two
largest_gap: 80
pause: 35ms
timeout: 500ms

# These meters answer for any register, so only the content tells.
recognise:
  - {address: 0x00, is: 80..300}
  - {address: 0x46, is: 45..65}
  - none: {table: holding, address: 0xFC02, type: uint16, is: [0x20, 0x21, 0x70, 0x79, 0x84, 0x89]}
  - none: {address: 0x02, is: 80..300}
  - none: {address: 0x34, is: [-1000000..-0.1, 0.1..1000000]}

registers:
  manufacturer: {value: Eastron}
  serial: {table: holding, address: 0xFC00, type: uint32, unavailable: [0, extreme]}
  model: {value: SDM230}
  phases: {value: 1}
  ac_voltage_l1: {address: 0x00}
  ac_current_l1: {address: 0x06}
  ac_power: {address: 0x0C}
  apparent_power: {address: 0x12}
  reactive_power: {address: 0x18}
  cos_phi: {address: 0x1E}
  ac_frequency: {address: 0x46}
  energy_imported: {address: 0x48}
  energy_exported: {address: 0x4A}

variants:
  - when:
      any:
        - {address: 0x02, is: 80..300}
        - {table: holding, address: 0xFC02, type: uint16, is: [0x70, 0x79, 0x84, 0x89]}
    misfit: it has a second phase, so this would give the power of the first alone; try sdm630

samples:
  - source: "captured by ieb/sdm230device"
    frames:
      - 02 04 01 56 00 04 10 16
      - 02 04 08 43 24 E5 1F 42 96 87 2B 5F 22
      - 02 04 00 00 00 12 70 34
      - 02 04 24 43 74 84 95 00 00 00 00 00 00 00 00 3F AF 77 47 00 00 00 00 00 00 00 00 43 6A F8 E0 00 00 00 00 00 00 00 00 4C 3E
      - 02 04 00 12 00 12 D0 31
      - 02 04 24 43 A7 98 90 00 00 00 00 00 00 00 00 C3 6F 0B 11 00 00 00 00 00 00 00 00 3F 33 75 43 00 00 00 00 00 00 00 00 BF 13
      - 02 04 00 34 00 0C B1 F2
      - 02 04 18 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 83 4C
      - 02 04 00 46 00 0C 11 E9
      - 02 04 18 42 47 9C 32 43 04 2E 56 42 02 DB 23 40 EF 8D 50 42 87 8E 56 00 00 00 00 AF BA
      - 02 04 00 C8 00 06 F1 C5
      - 02 04 0C 00 00 00 00 00 00 00 00 00 00 00 00 D6 B6
    values: {ac_voltage_l1: 244.52, ac_current_l1: 1.371, ac_power: 234.97, apparent_power: 335.19,
             reactive_power: -239.04, cos_phi: 0.701, ac_frequency: 49.9, energy_imported: 132.181,
             energy_exported: 32.714}
  - source: "a SolaX reading its meter, captured by owners at syssi/esphome-solax-x1-mini"
    frames:
      - 01 03 00 0B 00 01 F5 C8
      - 01 03 02 00 A8 B9 FA
      - 02 03 00 0B 00 01 F5 FB
      - 01 04 00 48 00 02 F1 DD
      - 01 04 04 46 2A 75 21 29 8C
      - 02 03 00 0B 00 01 F5 FB
      - 01 04 00 0C 00 02 B1 C8
      - 01 04 04 45 8E 3C 35 5F B4
    values: {ac_power: 4551.53, energy_imported: 10909.28}
