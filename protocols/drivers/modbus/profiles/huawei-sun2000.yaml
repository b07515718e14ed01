description: Huawei SUN2000 L1, M0 to M3 and later
kind: inverter
unavailable: extreme
largest_read: 64
largest_gap: 64
pause: 50ms
timeout: 10s

recognise: {address: 30000, type: string, length: 15, matches: "SUN2000*"}

pv_inputs: {address: 30071}
registers:
  manufacturer: {value: Huawei}
  model: {address: 30000, type: string, length: 15}
  serial: {address: 30015, type: string, length: 10}
  pv_trackers: {address: 30072}
  rated_power: {address: 30073, type: uint32}
  faults:
    address: 32008
    type: bits
    length: 3
    bits: {0: pv_overvoltage, 1: arc, 2: string_reversed, 3: string_backfeed, 4: string_power, 5: arc_self_test,
           6: phase_to_earth, 7: grid_lost, 8: grid_undervoltage, 9: grid_overvoltage, 10: grid_imbalance,
           11: grid_overfrequency, 12: grid_underfrequency, 13: grid_frequency_unstable, 14: overcurrent,
           15: dc_injection, 16: residual_current, 17: earthing, 18: insulation, 19: overtemperature, 20: device_fault,
           25: battery}
  pv1_voltage: {address: 32016, type: int16, scale: 0.1}
  pv1_current: {address: 32017, type: int16, scale: 0.01}
  pv2_voltage: {address: 32018, type: int16, scale: 0.1}
  pv2_current: {address: 32019, type: int16, scale: 0.01}
  pv3_voltage: {address: 32020, type: int16, scale: 0.1}
  pv3_current: {address: 32021, type: int16, scale: 0.01}
  pv4_voltage: {address: 32022, type: int16, scale: 0.1}
  pv4_current: {address: 32023, type: int16, scale: 0.01}
  pv5_voltage: {address: 32024, type: int16, scale: 0.1}
  pv5_current: {address: 32025, type: int16, scale: 0.01}
  pv6_voltage: {address: 32026, type: int16, scale: 0.1}
  pv6_current: {address: 32027, type: int16, scale: 0.01}
  pv7_voltage: {address: 32028, type: int16, scale: 0.1}
  pv7_current: {address: 32029, type: int16, scale: 0.01}
  pv8_voltage: {address: 32030, type: int16, scale: 0.1}
  pv8_current: {address: 32031, type: int16, scale: 0.01}
  pv9_voltage: {address: 32032, type: int16, scale: 0.1}
  pv9_current: {address: 32033, type: int16, scale: 0.01}
  dc_power: {address: 32064, type: int32}
  # With one phase, the voltage is where the others have that between L1 and L2. Asleep, all of them read 0.
  ac_voltage_l1:
    - {address: 32069, scale: 0.1, when: &three {any: [{address: 32067, is: 1..0xFFFE}, {address: 32068, is: 1..0xFFFE}]}}
    - {address: 32066, scale: 0.1, unavailable: [0, extreme]}
  ac_voltage_l2: {address: 32070, scale: 0.1, when: *three}
  ac_voltage_l3: {address: 32071, scale: 0.1, when: *three}
  ac_current_l1: {address: 32072, type: int32, scale: 0.001}
  ac_current_l2: {address: 32074, type: int32, scale: 0.001, when: *three}
  ac_current_l3: {address: 32076, type: int32, scale: 0.001, when: *three}
  ac_power: {address: 32080, type: int32}
  ac_frequency: {address: 32085, scale: 0.01, unavailable: [0, extreme]}
  temperature: {address: 32087, type: int16, scale: 0.1, when: {none: {address: 32089, is: 0xA000}}}
  state:
    address: 32089
    names: {0..3: standby, 0x0100: starting, 0x0200: producing, 0x0201..0x0202: throttled, 0x0300: fault,
            0x0301..0x03FF: "off", 0x0400..0x04FF: producing, 0xA000: sleeping}
  mode_code: {address: 32089}
  energy_total: {address: 32106, type: uint32, scale: 0.01}
  energy_today: {address: 32114, type: uint32, scale: 0.01}

variants:
  - when: *three
    registers:
      phases: {value: 3}
  - when: [{address: 32066, is: 1..0xFFFE}, {none: *three}]
    registers:
      phases: {value: 1}

samples:
  - source: "three units' captures by owners at wlcrs/huawei_solar, reframed as RTU; the identity is from wlcrs/huawei-solar-lib, with a made-up serial number"
    frames:
      - 01 03 75 30 00 19 9E 03
      - 01 03 32 53 55 4E 32 30 30 30 2D 33 4B 54 4C 2D 4C 31 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 48 56 33 30 39 39 30 30 30 30 30 31 00 00 00 00 00 00 00 00 5B B6
      - 01 03 75 76 00 05 7E 1F
      - 01 03 0A 01 5C 00 02 00 02 00 00 0B B8 81 32
      - 01 03 A7 FE 00 01 C6 8E
      - 01 03 02 00 3C B8 55
      - 01 03 7D 00 00 14 5D A9
      - 01 03 28 00 06 00 00 00 07 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 DB 12 08 EC 00 00 05 5A 00 00 3D 29
      - 01 03 7D 40 00 34 5D A5
      - 01 03 68 00 00 01 7D 09 32 00 00 00 00 04 81 00 02 00 00 00 00 06 6A 00 00 00 00 00 00 00 00 00 00 05 79 00 00 01 74 00 00 00 00 03 E8 13 87 26 1F 01 60 0B B8 02 00 00 00 65 2C EE 11 65 2C 37 3A 00 00 01 7B 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 07 36 AC 00 07 78 26 65 2D 30 89 00 00 00 2E 00 00 00 78 5B A8
    values: {model: SUN2000-3KTL-L1, serial: HV3099000001, rated_power: 3000, phases: 1, faults: [],
             pv1_voltage: 228.4, pv1_current: 0, pv2_voltage: 137, dc_power: 381, ac_voltage_l1: 235.4,
             ac_voltage_l2: null, ac_current_l1: 1.642, ac_power: 372, ac_frequency: 49.99, temperature: 35.2,
             state: producing, energy_total: 4727.48, energy_today: 1.2}
  - source: "captured by an owner at wlcrs/huawei_solar, reframed as RTU"
    frames:
      - 01 03 7D 00 00 14 5D A9
      - 01 03 28 00 0A 00 02 00 07 00 00 00 00 00 00 00 00 00 00 00 00 02 00 00 00 00 00 00 00 00 00 00 00 29 5B 0A F7 01 76 11 FD 01 7D A7 3A
    values: {faults: [battery], pv1_voltage: 280.7, pv1_current: 3.74, pv2_voltage: 460.5, pv2_current: 3.81}
  - source: "three phases, captured by an owner at wlcrs/huawei_solar, reframed as RTU"
    frames:
      - 1A 03 7D 40 00 2E DF 85
      - 1A 03 5C 00 00 00 2D 0F DD 0F C1 0F CE 09 28 08 FD 09 34 00 00 11 C7 00 00 11 E0 00 00 11 F0 00 00 14 2B 00 00 0C 64 00 00 00 01 03 E8 13 87 27 10 01 DC 0B B8 02 00 00 00 6A 02 D0 61 FF FF FF FF 00 00 0C 8A 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0C 93 E2 00 07 07 E4 56 9C
    values: {phases: 3, dc_power: 45, ac_voltage_l1: 234.4, ac_voltage_l2: 230.1, ac_voltage_l3: 235.6,
             ac_current_l1: 4.551, ac_current_l2: 4.576, ac_current_l3: 4.592, ac_power: 3172, ac_frequency: 49.99,
             temperature: 47.6, state: producing, energy_total: 8242.9}
