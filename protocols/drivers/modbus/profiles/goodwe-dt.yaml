description: GoodWe DT, SDT, MS, NS and XS
kind: inverter
address: 247
unavailable: extreme
largest_read: 124
largest_gap: 124
pause: 1s

recognise:
  any:
    - - {address: 30004, type: string, length: 8, matches: "@@@@@@@@@@@@@@@@"}
      - any:
          - &three {address: 30004, type: string, length: 8,
                    matches: ["*DTU*", "*DTS*", "*DTN*", "*KMT*", "*DTT*", "*DTA*", "*DTB*"]}
          - &single {address: 30004, type: string, length: 8,
                     matches: ["*DSN*", "*DST*", "*NSU*", "*SSN*", "*SST*", "*SSX*",
                               "*SSY*", "*MSU*", "*MST*", "*MSC*", "*PSB*", "*PSC*"]}
    - [{address: 887, type: string, length: 5, matches: "GW*"}, {address: 782, is: 0..4}]

registers:
  manufacturer: {value: GoodWe}
  serial: {address: 30004, type: string, length: 8}
  model:
    - {address: 30012, type: string, length: 5}
    - {address: 40173, type: string, length: 8}
  rated_power: {address: 30002, scale: 100, unavailable: [0, extreme]}
  pv1_voltage: {address: 30103, scale: 0.1}
  pv1_current: {address: 30104, scale: 0.1}
  pv2_voltage: {address: 30105, scale: 0.1}
  pv2_current: {address: 30106, scale: 0.1}
  pv3_voltage: {address: 30107, scale: 0.1}
  pv3_current: {address: 30108, scale: 0.1}
  pv4_voltage: {address: 30109, scale: 0.1}
  pv4_current: {address: 30110, scale: 0.1}
  ac_voltage_l1: {address: 30118, scale: 0.1}
  ac_voltage_l2: {address: 30119, scale: 0.1}
  ac_voltage_l3: {address: 30120, scale: 0.1}
  ac_current_l1: {address: 30121, scale: 0.1}
  ac_current_l2: {address: 30122, scale: 0.1}
  ac_current_l3: {address: 30123, scale: 0.1}
  ac_frequency: {address: 30124, scale: 0.01}
  ac_power: {address: 30127, type: uint32}
  state: {address: 30129, names: &states {0: standby, 1: producing, 2: fault, 4: starting}}
  mode_code: {address: 30129}
  faults:
    address: 30130
    type: uint32
    bits: &faults {0: residual_current_sensor, 9: grid_lost, 10: earth_current, 11: bus_overvoltage, 13: overtemperature,
                   15: pv_overvoltage, 16: fan, 17: grid_voltage, 18: insulation, 19: dc_injection, 25: grid_relay,
                   29: grid_frequency, 30: eeprom, 31: internal_link}
  temperature: {address: 30141, type: int16, scale: 0.1, unavailable: [0xFFFF, extreme]}
  energy_today: {address: 30144, scale: 0.1}
  energy_total: {address: 30145, type: uint32, scale: 0.1}
  operating_hours: {address: 30147, type: uint32}

variants:
  - when: *three
    registers:
      phases: {value: 3}
  - when: *single
    registers:
      phases: {value: 1}
  # The older map, which is the only one that has been captured on RS485.
  - when: [{none: {address: 30118, is: 1..0xFFFE}}, {address: 772, is: 1..0xFFFE}]
    registers:
      model: {address: 887, type: string, length: 5}
      pv1_voltage: {address: 768, scale: 0.1}
      pv2_voltage: {address: 769, scale: 0.1}
      pv1_current: {address: 770, scale: 0.1}
      pv2_current: {address: 771, scale: 0.1}
      pv3_voltage: off
      pv3_current: off
      pv4_voltage: off
      pv4_current: off
      ac_voltage_l1: {address: 772, scale: 0.1}
      ac_voltage_l2: {address: 773, scale: 0.1}
      ac_voltage_l3: {address: 774, scale: 0.1}
      ac_current_l1: {address: 775, scale: 0.1}
      ac_current_l2: {address: 776, scale: 0.1}
      ac_current_l3: {address: 777, scale: 0.1}
      ac_frequency: {address: 778, scale: 0.01}
      ac_power: {address: 781}
      state: {address: 782, names: *states}
      mode_code: {address: 782}
      temperature: {address: 783, type: int16, scale: 0.1}
      faults: {address: 784, type: uint32, bits: *faults}
      energy_total: {address: 786, type: uint32, scale: 0.1}
      operating_hours: {address: 788, type: uint32}
      energy_today: {address: 800, scale: 0.1}

samples:
  - source: "a GW17KT-DT, captured by marcelblijleven/goodwe, reframed as RTU, serial number replaced"
    frames:
      - 7F 03 75 31 00 28 04 09
      - 7F 03 50 00 02 00 AA 00 01 35 30 31 37 4B 44 54 54 30 30 42 57 30 30 30 31 47 57 31 37 4B 54 2D 44 54 20 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 00 00 00 0C 00 0C 00 0D 03 A3 00 82 00 01 00 00 41 F7
      - 7F 03 75 94 00 49 D5 C2
      - 7F 03 92 18 05 14 0A 23 37 15 18 00 69 12 93 00 94 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 10 22 10 13 0F FF 09 3F 09 4F 09 45 00 B0 00 AF 00 AF 13 8A 13 8A 13 8A 00 00 30 B6 00 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 FF FF 01 C9 FF FF FF FF 01 25 00 04 93 44 00 00 20 A5 00 01 00 00 00 00 00 00 00 00 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 02 22 18 4A 0C 46 00 00 00 04 00 00 03 A3 00 F7 00 04 00 00 00 64 B2 F2
    values: {serial: 5017KDTT00BW0001, model: GW17KT-DT, rated_power: 17000, phases: 3, state: producing,
             pv1_voltage: 540, pv1_current: 10.5, pv2_voltage: 475.5, pv2_current: 14.8, pv3_voltage: null,
             ac_voltage_l1: 236.7, ac_voltage_l2: 238.3, ac_voltage_l3: 237.3, ac_current_l1: 17.6,
             ac_frequency: 50.02, ac_power: 12470, temperature: 45.7, energy_today: 29.3, energy_total: 29984.4,
             operating_hours: 8357, faults: []}
  - source: "a GW10K-MS-30, from the same source"
    frames:
      - 7F 03 75 31 00 28 04 09
      - 7F 03 50 00 00 00 00 00 00 35 30 31 30 4B 4D 53 43 30 30 30 57 30 30 30 32 FF FF FF FF FF FF FF FF FF FF 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 02 01 F8 00 0D 00 01 00 00 18 A3
      - 7F 03 75 94 00 49 D5 C2
      - 7F 03 92 18 06 02 09 07 11 0F A6 00 45 0E 38 00 24 0D 09 00 3E FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 09 6B FF FF FF FF 00 F7 FF FF FF FF 13 86 FF FF FF FF 00 00 17 1A 00 01 00 00 00 00 00 00 00 00 17 45 FF FF FF FA FF FF FF FF 03 E7 FF FF 01 68 FF FF FF FF 00 2B 00 00 26 FE 00 00 00 F6 00 20 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 0F 85 FF FF FF FF FF FF 01 1A 00 00 00 07 27 0F FF FF 00 00 E3 35
    values: {serial: 5010KMSC000W0002, model: null, rated_power: null, phases: 1, pv1_voltage: 400.6, pv2_current: 3.6,
             pv3_voltage: 333.7, pv3_current: 6.2, ac_voltage_l1: 241.1, ac_current_l1: 24.7, ac_voltage_l2: null,
             ac_frequency: 49.98, ac_power: 5914, temperature: 36, energy_today: 4.3, energy_total: 998.2,
             operating_hours: 246}
  - source: "a GW10K-MS-30 at night, from the same source"
    frames:
      - 7F 03 75 94 00 49 D5 C2
      - 7F 03 92 18 01 09 16 08 14 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 09 3A 00 00 00 00 00 00 00 00 00 00 13 88 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 F3 00 00 00 00 02 CE 00 00 86 1E 00 00 03 CB 00 09 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 33 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 46 AC 9D
    values: {state: standby, ac_power: 0, ac_voltage_l1: 236.2, ac_frequency: 50, temperature: 24.3,
             energy_today: 71.8, energy_total: 3433.4, operating_hours: 971}
  - source: "a GW8K-DT, from the same source"
    frames:
      - 7F 03 75 94 00 49 D5 C2
      - 7F 03 92 15 08 18 10 2B 1B 0A C3 00 06 13 F4 00 08 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 10 29 10 22 0F F0 09 44 09 65 09 30 00 0A 00 0A 00 0A 13 90 13 8C 13 88 00 00 02 83 00 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 FF FF 01 C5 FF FF FF FF FF FF FF FF FF FF FF FF FF FF 00 20 00 00 00 00 00 00 00 00 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 02 00 18 62 0C 60 00 00 00 00 00 00 02 D8 00 81 00 00 FF FF 00 54 F4 2F
    values: {pv1_voltage: 275.5, pv2_current: 0.8, ac_voltage_l3: 235.2, ac_frequency: 50.08, ac_power: 643,
             temperature: 45.3, energy_today: null, energy_total: null, operating_hours: null}
  - source: "a GW25K-DT with the older map, captured by MiG-41/Modbus-GoodWe-DT; the first refusal is constructed"
    frames:
      - F7 03 75 A6 00 01 6A B3
      - F7 83 02 20 C3
      - F7 03 03 00 00 7C 50 F9
      - F7 03 F8 18 38 18 5B 00 1B 00 1C 09 0E 09 63 09 57 00 33 00 32 00 31 13 86 13 86 13 87 0D E9 00 01 01 AD 00 00 00 00 00 00 01 16 00 00 00 17 07 7F 00 00 00 6B 00 00 01 A6 02 98 19 1B 0C 74 00 00 00 06 00 2A 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 14 07 12 09 0F 28 00 00 00 3B 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0C 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 27 10 00 00 47 57 32 35 4B 2D 44 54 20 20 40 30
    values: {model: GW25K-DT, pv1_voltage: 620, pv1_current: 2.7, pv2_voltage: 623.5, pv2_current: 2.8,
             ac_voltage_l1: 231.8, ac_voltage_l2: 240.3, ac_current_l3: 4.9, ac_frequency: 49.98, ac_power: 3561,
             state: producing, temperature: 42.9, faults: [], energy_total: 27.8, operating_hours: 23,
             energy_today: 4.2}
