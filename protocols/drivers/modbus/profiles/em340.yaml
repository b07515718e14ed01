description: Carlo Gavazzi EM340, ET340, EM330, and the EM24 with Ethernet
kind: meter
table: input
type: int32
word_order: low_first
unavailable: extreme
largest_read: 20
largest_gap: 20
timeout: 500ms

# An Eastron has half of a float there, which can be any number.
recognise:
  - {address: 0x0B, type: uint16, is: [331, 332, 341, 345, 1648..1653]}
  - {address: 0x33, type: int16, scale: 0.1, is: 45..65}

registers:
  manufacturer: {value: Carlo Gavazzi}
  model:
    - {address: 0x0B, type: uint16, alone: true, names: {331..332: EM330, 345: ET340, 1648..1653: EM24}}
    - {value: EM340}
  serial: {address: 0x5000, type: string, length: 7}
  phases: {value: 3}
  ac_voltage_l1: {address: 0x00, scale: 0.1}
  ac_voltage_l2: {address: 0x02, scale: 0.1}
  ac_voltage_l3: {address: 0x04, scale: 0.1}
  ac_current_l1: {address: 0x0C, scale: 0.001}
  ac_current_l2: {address: 0x0E, scale: 0.001}
  ac_current_l3: {address: 0x10, scale: 0.001}
  ac_power_l1: {address: 0x12, scale: 0.1}
  ac_power_l2: {address: 0x14, scale: 0.1}
  ac_power_l3: {address: 0x16, scale: 0.1}
  ac_power: {address: 0x28, scale: 0.1}
  cos_phi_l1: {address: 0x2E, type: int16, scale: 0.001}
  cos_phi_l2: {address: 0x2F, type: int16, scale: 0.001}
  cos_phi_l3: {address: 0x30, type: int16, scale: 0.001}
  cos_phi: {address: 0x31, type: int16, scale: 0.001}
  ac_frequency: {address: 0x33, type: int16, scale: 0.1}
  energy_imported: {address: 0x34, scale: 0.1}
  energy_exported: {address: 0x4E, scale: 0.1}

variants:
  - when: [{address: 0x0B, type: uint16, is: [331, 332, 341, 345]}, {address: 0x1103, type: uint16, is: 0}]
    warning: its measurement mode is A, so export reads as import; set mode B on the meter
  - when: {address: 0x0B, type: uint16, is: 71..73}
    misfit: its model code is one that the profile em24 reads
  - when: {address: 0x0B, type: uint16, is: 340}
    misfit: it is an engineering sample, which sends the high word first

samples:
  - source: "constructed from the document; no capture is known"
    frames:
      - 01 04 00 0B 00 01 40 08
      - 01 04 02 01 55 78 9F
      - 01 04 00 28 00 0E F1 C6
      - 01 04 1C CB CC FF FE 38 E4 00 01 CA 18 FF FF FC 2C FC 22 FC 27 FC 27 00 00 01 F4 81 CD 00 01 8D 3C
      - 01 04 00 4E 00 02 11 DC
      - 01 04 04 11 71 00 01 6F 63
      - 01 04 50 00 00 07 A0 C8
      - 01 04 0E 00 31 00 32 00 33 00 34 00 35 00 36 00 57 02 28
      - 01 04 11 03 00 01 C4 F6
      - 01 04 02 00 01 78 F0
    values: {model: EM340, serial: 123456W, ac_power: -7890, cos_phi: -0.985, ac_frequency: 50,
             energy_imported: 9876.5, energy_exported: 7000.1}
  - source: "the words that an owner captured from an ET112 at ioBroker/ioBroker.modbus, asked for with function 4"
    frames:
      - 01 04 00 00 00 02 71 CB
      - 01 04 04 09 1B 00 00 88 1F
    values: {ac_voltage_l1: 233.1}
