description: Carlo Gavazzi EM24 with RS485
kind: meter
table: input
type: int32
word_order: low_first
unavailable: extreme
largest_read: 11
largest_gap: 11
timeout: 500ms

# An Eastron has half of a float there, which can be any number.
recognise:
  - {address: 0x0B, type: uint16, is: [71..73]}
  - {address: 0x37, type: int16, scale: 0.1, is: 45..65}

registers:
  manufacturer: {value: Carlo Gavazzi}
  model:
    - {address: 0x0B, type: uint16, alone: true, names: {71..73: EM24}}
    - {value: EM24}
  serial: {address: 0x1300, type: string, length: 7}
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
  cos_phi_l1: {address: 0x32, type: int16, scale: 0.001}
  cos_phi_l2: {address: 0x33, type: int16, scale: 0.001}
  cos_phi_l3: {address: 0x34, type: int16, scale: 0.001}
  cos_phi: {address: 0x35, type: int16, scale: 0.001}
  ac_frequency: {address: 0x37, type: int16, scale: 0.1}
  energy_imported: {address: 0x3E, scale: 0.1}
  energy_exported: {address: 0x5C, scale: 0.1}

variants:
  - when: {address: 0x1101, type: uint16, is: 0..6}
    warning: its application is not H, so export reads as import; set H on the meter
  - when: {address: 0x0B, type: uint16, is: [331, 332, 341, 345, 1648..1653]}
    misfit: its model code is one that the profile em340 reads

samples:
  - source: "constructed from the document; no capture is known"
    frames:
      - 01 04 00 0B 00 01 40 08
      - 01 04 02 00 47 F9 02
      - 01 04 00 28 00 02 F1 C3
      - 01 04 04 CF C7 FF FF 74 DD
      - 01 04 00 37 00 01 80 04
      - 01 04 02 01 F3 F8 E5
      - 01 04 00 3E 00 02 10 07
      - 01 04 04 E2 40 00 01 0D E8
      - 01 04 00 5C 00 02 B1 D9
      - 01 84 02 C2 C1
      - 01 04 13 00 00 07 B5 4C
      - 01 04 0E 42 58 31 32 33 34 35 36 37 30 30 31 4D 00 55 83
      - 01 04 11 01 00 01 65 36
      - 01 04 02 00 07 F8 F2
    values: {model: EM24, serial: BX1234567001M, ac_power: -1234.5, ac_frequency: 49.9, energy_imported: 12345.6,
             energy_exported: null}
