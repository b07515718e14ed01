description: Eastron SDM630 and SDM630MCT
kind: meter
baud: 9600
table: input
type: float32
largest_read: 80
largest_gap: 80
pause: 100ms
timeout: 500ms

# These meters answer for any register, so only the content tells.
recognise:
  - {address: 0x00, is: 80..300}
  - {address: 0x46, is: 45..65}
  - any:
      - {table: holding, address: 0xFC02, type: uint16, is: [0x70, 0x79]}
      - - none: {table: holding, address: 0xFC02, type: uint16, is: [0x20, 0x21, 0x70, 0x79, 0x84, 0x89]}
        - any: [{address: 0x02, is: 80..300}, {address: 0x34, is: [-1000000..-0.1, 0.1..1000000]}]

registers:
  manufacturer: {value: Eastron}
  serial: {table: holding, address: 0xFC00, type: uint32, unavailable: [0, extreme]}
  model:
    - {table: holding, address: 0xFC02, type: uint16, alone: true, names: {0x79: SDM630MCT}}
    - {value: SDM630}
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

samples:
  - source: "real data from esphome/esphome, with a new count and checksum; the serial number and the code are constructed"
    frames:
      - 01 03 FC 00 00 02 F4 5B
      - 01 03 04 01 40 6F 41 17 DB
      - 01 03 FC 02 00 01 15 9A
      - 01 03 02 00 70 B9 A0
      - 01 04 00 00 00 48 F0 3C
      - 01 04 90 43 64 02 4B 43 66 B8 36 43 6A DE 3B 40 46 28 62 40 9E 91 77 40 94 52 5E 44 2A 61 DC 44 8E C4 DB 44 87 9B 4E 44 2A 61 E4 44 8E C5 AB 44 87 F5 C2 00 00 00 00 C0 F3 11 6A C2 9C BA 85 3F 80 00 00 3F 7F FE 91 3F 7F 55 AE 3E 03 4A 79 BE C2 0D 0D C0 84 39 25 43 67 32 E9 00 00 00 00 40 87 20 40 41 4A B0 60 00 00 00 00 45 35 C8 8C 00 00 00 00 45 35 F6 30 00 00 00 00 C2 AF 82 20 3F 7F E4 9C 00 00 00 00 BF DD 66 0C 00 00 00 00 42 48 06 FC 63 36
    values: {serial: "21000001", model: SDM630, ac_voltage_l1: 228.01, ac_voltage_l2: 230.72, ac_voltage_l3: 234.87,
             ac_current_l1: 3.096, ac_current_l2: 4.955, ac_current_l3: 4.635, ac_power_l1: 681.53,
             ac_power_l2: 1142.15, ac_power_l3: 1084.85, ac_power: 2908.53, cos_phi: 1, ac_frequency: 50.01}
  - source: "captured by an owner at volkszaehler/mbmd"
    frames:
      - 01 03 4A 38 00 02 53 DE
      - 01 03 04 00 00 00 00 FA 33
      - 01 04 00 08 00 02 F0 09
      - 01 04 04 40 88 FA 31 ED 1A
      - 01 03 00 23 00 01 75 C0
      - 01 03 02 00 00 B8 44
      - 01 04 00 00 00 02 71 CB
      - 01 04 04 43 67 AF 55 E2 10
    values: {ac_current_l2: 4.281, ac_voltage_l1: 231.68}
  - source: "export, captured by an owner at arendst/Tasmota; the last request by simoautio/solis_sdm630_sniffer"
    frames:
      - 01 04 00 0C 00 02 B1 C8
      - 01 04 04 C3 2C 98 22 ED D0
      - 01 04 00 0E 00 02 10 08
      - 01 04 04 C1 09 B8 65 A4 51
      - 01 04 00 10 00 02 70 0E
      - 01 04 04 C2 97 EA 02 B9 71
      - 01 04 00 06 00 02 91 CA
      - 01 04 04 3F 5E E5 88 DC B4
      - 01 04 00 1E 00 02 11 CD
      - 01 04 04 BF 6A 4A 38 C8 FE
      - 01 04 00 34 00 0A 31 C3
    values: {ac_power_l1: -172.59, ac_power_l2: -8.61, ac_power_l3: -75.96, ac_current_l1: 0.871, cos_phi_l1: -0.915}
