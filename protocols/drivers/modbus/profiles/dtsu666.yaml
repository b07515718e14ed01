description: Chint DTSU666, but not the DTSU666-H or -20
kind: meter
type: float32
largest_gap: 8
pause: 100ms
timeout: 500ms

recognise:
  - {address: 0x2006, scale: 0.1, is: 80..300}
  - {address: 0x2044, scale: 0.01, is: 45..65}

registers:
  manufacturer: {value: Chint}
  model: {value: DTSU666}
  phases: {value: 3}
  ac_voltage_l1: {address: 0x2006, scale: 0.1}
  ac_voltage_l2: {address: 0x2008, scale: 0.1}
  ac_voltage_l3: {address: 0x200A, scale: 0.1}
  ac_current_l1: {address: 0x200C, scale: 0.001}
  ac_current_l2: {address: 0x200E, scale: 0.001}
  ac_current_l3: {address: 0x2010, scale: 0.001}
  ac_power: {address: 0x2012, scale: 0.1}
  ac_power_l1: {address: 0x2014, scale: 0.1}
  ac_power_l2: {address: 0x2016, scale: 0.1}
  ac_power_l3: {address: 0x2018, scale: 0.1}
  cos_phi: {address: 0x202A, scale: 0.001}
  cos_phi_l1: {address: 0x202C, scale: 0.001}
  cos_phi_l2: {address: 0x202E, scale: 0.001}
  cos_phi_l3: {address: 0x2030, scale: 0.001}
  ac_frequency: {address: 0x2044, scale: 0.01}
  energy_imported: {address: 0x101E}
  energy_exported: {address: 0x1028}

variants:
  - when: [{none: {address: 0x101E, is: 0.01..100000000}}, {address: 0x401E, is: 0.01..100000000}]   # the edition of 2016
    registers:
      energy_imported: {address: 0x401E}
      energy_exported: {address: 0x4028}
  - when: {address: 0x0006, type: uint16, is: 2..9999}
    warning: a transformer ratio is set, and some editions leave it out of their values; compare the power with the display
  - when: {address: 0x2044, scale: 0.01, is: 0.01..1}
    misfit: its values are not scaled, as on the DTSU666-H
  - when: [{address: 0x2000, is: 80..300}, {address: 0x2044, is: 0}]
    misfit: it reads 0 Hz beside a live voltage; try ddsu666

samples:
  - source: "constructed from the document"
    frames:
      - 01 03 20 06 00 14 AE 04
      - 01 03 28 45 0F D0 00 45 10 80 00 45 0F 70 00 45 87 F0 00 44 96 00 00 45 1C 40 00 C6 47 38 00 C6 19 20 00 45 22 80 00 C5 AD 70 00 59 97
      - 01 03 20 44 00 02 8F DE
      - 01 03 04 45 9C 30 00 3B 11
    values: {ac_voltage_l1: 230.1, ac_voltage_l2: 231.2, ac_voltage_l3: 229.5, ac_current_l1: 4.35, ac_current_l2: 1.2,
             ac_current_l3: 2.5, ac_power: -1275, ac_power_l1: -980, ac_power_l2: 260, ac_power_l3: -555,
             ac_frequency: 49.98}
  - source: "captured by an owner at straga/Smart-Meter-Gateway"
    frames:
      - 01 03 20 14 00 06 8E 0C
      - 01 03 0C 42 94 00 00 00 00 00 00 00 00 00 00 83 BA
      - 01 03 10 1E 00 0C 21 09
      - 01 03 18 43 B3 16 B8 43 1B 16 66 42 CB 48 F6 42 CA E5 1F 43 A9 F6 B8 41 CB 4C CD DC 2E
    values: {ac_power_l1: 7.4, ac_power_l2: 0, energy_imported: 358.177, energy_exported: 25.413}
