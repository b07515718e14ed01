description: Growatt with protocol II (MIC, MIN, MOD, MID, MAX)
kind: inverter
table: input
largest_gap: 125
read_boundary: 125
pause: 850ms

recognise: {table: holding, address: 34, type: string, length: 8, matches: "*PV Inverter*"}

# It forgets the limit at power-off while its memory flag is 0.
limit: {percent: {address: 3}, volatile: {address: 2, is: 0}}

pv_inputs: {table: holding, address: 44, mask: 0xFF00}
registers:
  manufacturer: {value: Growatt}
  serial:
    - {table: holding, address: 23, type: string, length: 5}
    - {table: holding, address: 3001, type: string, length: 15}
    - {table: holding, address: 209, type: string, length: 15}
  firmware: {table: holding, address: 9, type: string, length: 3}
  rated_power: {table: holding, address: 6, type: uint32, scale: 0.1}
  device_type: {table: holding, address: 43}
  phases: {table: holding, address: 44, mask: 0x00FF}
  state: {address: 0, names: {0: standby, 1: producing, 3: fault}}
  mode_code: {address: 0}
  dc_power: {address: 1, type: uint32, scale: 0.1}
  pv1_voltage: {address: 3, scale: 0.1}
  pv1_current: {address: 4, scale: 0.1}
  pv1_power: {address: 5, type: uint32, scale: 0.1}
  pv2_voltage: {address: 7, scale: 0.1}
  pv2_current: {address: 8, scale: 0.1}
  pv2_power: {address: 9, type: uint32, scale: 0.1}
  pv3_voltage: {address: 11, scale: 0.1}
  pv3_current: {address: 12, scale: 0.1}
  pv3_power: {address: 13, type: uint32, scale: 0.1}
  pv4_voltage: {address: 15, scale: 0.1}
  pv4_current: {address: 16, scale: 0.1}
  pv4_power: {address: 17, type: uint32, scale: 0.1}
  pv5_voltage: {address: 19, scale: 0.1}
  pv5_current: {address: 20, scale: 0.1}
  pv5_power: {address: 21, type: uint32, scale: 0.1}
  pv6_voltage: {address: 23, scale: 0.1}
  pv6_current: {address: 24, scale: 0.1}
  pv6_power: {address: 25, type: uint32, scale: 0.1}
  pv7_voltage: {address: 27, scale: 0.1}
  pv7_current: {address: 28, scale: 0.1}
  pv7_power: {address: 29, type: uint32, scale: 0.1}
  pv8_voltage: {address: 31, scale: 0.1}
  pv8_current: {address: 32, scale: 0.1}
  pv8_power: {address: 33, type: uint32, scale: 0.1}
  ac_power: {address: 35, type: uint32, scale: 0.1}
  ac_frequency: {address: 37, scale: 0.01}
  ac_voltage_l1: {address: 38, scale: 0.1}
  ac_voltage_l2: {address: 42, scale: 0.1}
  ac_voltage_l3: {address: 46, scale: 0.1}
  ac_current_l1: {address: 39, scale: 0.1}
  ac_current_l2: {address: 43, scale: 0.1}
  ac_current_l3: {address: 47, scale: 0.1}
  apparent_power_l1: {address: 40, type: uint32, scale: 0.1}
  apparent_power_l2: {address: 44, type: uint32, scale: 0.1}
  apparent_power_l3: {address: 48, type: uint32, scale: 0.1}
  energy_today: {address: 53, type: uint32, scale: 0.1}
  energy_total: {address: 55, type: uint32, scale: 0.1}
  operating_hours: {address: 57, type: uint32, divide: 7200}
  temperature: {address: 93, type: int16, scale: 0.1}
  derating_code: {address: 104}
  event_code: {address: 105}
  faults:
    address: 105
    names: &faults {24: auto_test_failed, 25: grid_lost, 26: insulation_low, 27: residual_current, 28: dc_injection,
                    29: pv_overvoltage, 30: grid_voltage, 31: grid_frequency, 32: overtemperature}

variants:
  - when: [{none: {table: holding, address: 34, type: string, length: 8, matches: "*PV Inverter*"}},
           {table: holding, address: 59, type: string, length: 8, matches: "*Growatt Inverter*"}]
    misfit: it speaks Growatt's protocol 3; use growatt-v1
  # Some have their values only from 3000 on.
  - when: [{none: {address: 55, type: uint32, is: 1..0xFFFFFFFF}}, {address: 3051, type: uint32, is: 1..0xFFFFFFFF}]
    registers:
      state: {address: 3000, mask: 0x00FF, names: {0: standby, 1: producing, 3: fault, 4: off}}
      mode_code: {address: 3000, mask: 0x00FF}
      dc_power: {address: 3001, type: uint32, scale: 0.1}
      pv1_voltage: {address: 3003, scale: 0.1}
      pv1_current: {address: 3004, scale: 0.1}
      pv1_power: {address: 3005, type: uint32, scale: 0.1}
      pv2_voltage: {address: 3007, scale: 0.1}
      pv2_current: {address: 3008, scale: 0.1}
      pv2_power: {address: 3009, type: uint32, scale: 0.1}
      pv3_voltage: {address: 3011, scale: 0.1}
      pv3_current: {address: 3012, scale: 0.1}
      pv3_power: {address: 3013, type: uint32, scale: 0.1}
      pv4_voltage: {address: 3015, scale: 0.1}
      pv4_current: {address: 3016, scale: 0.1}
      pv4_power: {address: 3017, type: uint32, scale: 0.1}
      ac_power: {address: 3023, type: uint32, scale: 0.1}
      ac_frequency: {address: 3025, scale: 0.01}
      ac_voltage_l1: {address: 3026, scale: 0.1}
      ac_voltage_l2: {address: 3030, scale: 0.1}
      ac_voltage_l3: {address: 3034, scale: 0.1}
      ac_current_l1: {address: 3027, scale: 0.1}
      ac_current_l2: {address: 3031, scale: 0.1}
      ac_current_l3: {address: 3035, scale: 0.1}
      apparent_power_l1: {address: 3028, type: uint32, scale: 0.1}
      apparent_power_l2: {address: 3032, type: uint32, scale: 0.1}
      apparent_power_l3: {address: 3036, type: uint32, scale: 0.1}
      energy_today: {address: 3049, type: uint32, scale: 0.1}
      energy_total: {address: 3051, type: uint32, scale: 0.1}
      operating_hours: {address: 3047, type: uint32, divide: 7200}
      temperature: {address: 3093, type: int16, scale: 0.1}
      derating_code: {address: 3086}
      event_code: {address: 3105}
      faults:
        address: 3105
        names: *faults
      pv5_voltage: off
      pv5_current: off
      pv5_power: off
      pv6_voltage: off
      pv6_current: off
      pv6_power: off
      pv7_voltage: off
      pv7_current: off
      pv7_power: off
      pv8_voltage: off
      pv8_current: off
      pv8_power: off

samples:
  - source: "captured by an owner at tobiasfaust/SolaxModbusGateway; the serial number by l4m4re/growatt-rtu-broker, and replaced"
    frames:
      - 01 03 00 00 00 77 05 EC
      - 01 03 EE 00 01 00 BD FF FF 00 64 00 00 27 10 00 00 9C 40 06 40 44 4E 31 2E 30 00 5A 42 44 42 00 02 00 02 00 00 06 40 00 3C 00 3C 00 5A 00 5A 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 01 00 64 00 00 00 00 20 20 20 50 56 20 49 6E 76 65 72 74 65 72 20 20 00 00 15 18 02 03 07 E8 00 07 00 13 00 08 00 10 00 05 00 05 0C 73 13 73 12 8E 14 1E 07 00 13 73 12 8E 14 1E 07 00 13 73 12 8E 14 1E 0D 61 10 F6 12 9D 13 8D 00 98 00 32 00 32 00 32 00 32 00 32 00 32 00 32 00 32 00 32 00 32 00 32 11 1E 00 00 44 4E 41 41 30 31 35 31 30 30 30 32 01 31 00 00 00 00 13 9C 00 32 10 07 10 A6 0F 18 0E 79 00 14 00 05 10 57 0F 90 26 FD 26 FD 26 A5 27 C1 27 C1 28 21 00 0A 00 00 01 E4 00 FF 4E 20 00 FF 4E 20 00 FF 4E 20 00 FF 4E 20 07 00 FC E5
      - 01 04 00 00 00 77 B0 2C
      - 01 04 EE 00 01 00 00 32 8F 07 F5 00 00 00 00 00 00 0B C2 00 2B 00 00 32 8F 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 05 ED 13 86 09 5B 00 06 00 00 05 9D 09 5C 00 06 00 00 05 9D 09 4D 00 06 00 00 05 94 10 54 10 1B 10 1B 00 00 00 03 00 00 5F 9F 01 A8 F8 7A 00 00 00 00 00 00 00 00 00 00 00 0B 00 00 67 99 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 67 99 01 BD 01 63 01 54 00 00 01 79 0C D4 0C CA 4E 20 00 00 00 00 9C 40 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 03 00 3C 00 00 00 00 00 00 00 00 07 FA
      - 01 03 00 D1 00 0F 55 F7
      - 01 03 1E 53 4E 4C 30 58 59 5A 30 30 31 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 82 6F
    values: {rated_power: 4000, phases: 3, device_type: 5400, state: producing, dc_power: 1294.3, pv1_voltage: 203.7,
             pv1_current: 0, pv2_voltage: 301, pv2_current: 4.3, pv2_power: 1294.3, pv3_voltage: null, ac_power: 151.7,
             ac_frequency: 49.98, ac_voltage_l1: 239.5, ac_voltage_l2: 239.6, ac_voltage_l3: 238.1, ac_current_l1: 0.6,
             apparent_power_l3: 142.8, ac_power_l1: null, energy_today: 0.3, energy_total: 2447.9,
             operating_hours: 3868.2, temperature: 44.5, faults: []}
  - source: "a MIN TL-XH after dark and the vendor's stick, captured by l4m4re/growatt-rtu-broker, serial number replaced; the first refusal is constructed"
    frames:
      - 01 04 00 37 00 02 C0 05
      - 01 84 02 C2 C1
      - 00 03 00 2B 00 01 F5 D3
      - 01 03 02 13 EC B4 F9
      - 01 03 00 00 00 7D 85 EB
      - 01 03 FA 00 01 01 91 00 00 00 64 00 00 27 10 00 00 EA 60 03 E8 41 4C 31 2E 30 00 5A 41 62 61 00 1D 00 01 00 00 03 E8 00 3C 00 3C 00 64 00 64 00 01 53 4E 4C 30 58 59 5A 30 30 31 00 00 00 00 00 01 00 64 00 00 00 00 20 20 20 50 56 20 49 6E 76 65 72 74 65 72 20 20 00 00 13 EC 02 01 07 E9 00 09 00 15 00 15 00 34 00 27 00 00 07 30 0A 55 12 8E 14 1E 06 4A 0A 55 12 8E 14 1E 06 4A 0A 55 12 8E 14 1E 07 A3 09 E2 13 7E 13 92 00 64 00 32 00 32 00 32 00 32 00 32 00 32 00 32 00 32 00 32 00 0A 00 0A 09 E2 00 00 41 4C 62 61 31 30 30 31 30 31 32 39 01 31 00 00 00 00 13 9C 00 32 09 B4 09 E2 08 44 08 16 00 14 00 05 09 6F 08 FC 27 10 27 10 27 10 27 10 27 10 27 10 00 96 00 00 01 E4 00 FF 4E 20 00 FF 4E 20 00 FF 4E 20 00 FF 4E 20 3E 08 00 00 0F 01 00 3C 00 00 00 00 00 00 47 CF
      - 01 04 0B B8 00 7D B2 2A
      - 01 04 FA 00 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 14 BE 00 00 00 00 00 00 13 7C 13 8E 08 E8 00 15 00 00 13 7E 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 08 E8 00 00 00 00 00 00 00 00 00 00 00 00 00 00 14 BE 06 B0 25 F1 00 00 00 6C 00 02 25 87 00 02 18 67 00 00 00 2F 00 00 D7 C2 00 00 00 43 00 01 40 A5 00 00 00 00 00 00 00 00 00 00 00 45 00 00 95 BB 00 00 00 00 00 01 44 15 00 00 00 B8 00 01 65 FF 00 00 00 00 00 00 00 00 00 00 00 72 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 01 1A 01 1A 00 00 00 00 01 38 0E 94 00 00 4E 20 00 08 00 00 00 00 00 00 00 00 00 00 00 00 00 00 02 13 02 13 00 73 00 00 00 00 00 00 00 3C 00 00 00 00 00 01 00 00 00 00 00 00 14 BE 00 00 00 73 16 3F
      - 01 06 75 94 00 00 D2 2A
      - 01 86 01 83 A0
    values: {serial: SNL0XYZ001, rated_power: 6000, phases: 1, state: producing, dc_power: 0, ac_power: 498.8,
             ac_frequency: 50.06, ac_voltage_l1: 228, ac_current_l1: 2.1, ac_voltage_l2: null, energy_today: 10.8,
             energy_total: 14067.9, operating_hours: 15584.4, temperature: 28.2, faults: []}
