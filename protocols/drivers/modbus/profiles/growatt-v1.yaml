description: Growatt with protocol 3 (-S, MTL, UE, TL3-S)
kind: inverter
table: input
largest_read: 45
largest_gap: 45
read_boundary: 45
pause: 850ms

recognise:
  any:
    - {table: holding, address: 59, type: string, length: 8, matches: "*Growatt Inverter*"}
    - [{table: holding, address: 73, is: 300..399}, {table: holding, address: 23, type: string, length: 5, matches: "@@@@@@@@@@"}]

# It forgets the limit at power-off while its memory flag is 0.
limit: {percent: {address: 3}, volatile: {address: 2, is: 0}}

pv_inputs: {table: holding, address: 44, mask: 0xFF00}
registers:
  manufacturer: {value: Growatt}
  serial: {table: holding, address: 23, type: string, length: 5}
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
  ac_power: {address: 11, type: uint32, scale: 0.1}
  ac_frequency: {address: 13, scale: 0.01}
  ac_voltage_l1: {address: 14, scale: 0.1}
  ac_voltage_l2: {address: 18, scale: 0.1}
  ac_voltage_l3: {address: 22, scale: 0.1}
  ac_current_l1: {address: 15, scale: 0.1}
  ac_current_l2: {address: 19, scale: 0.1}
  ac_current_l3: {address: 23, scale: 0.1}
  apparent_power_l1: {address: 16, type: uint32, scale: 0.1}
  apparent_power_l2: {address: 20, type: uint32, scale: 0.1}
  apparent_power_l3: {address: 24, type: uint32, scale: 0.1}
  energy_today: {address: 26, type: uint32, scale: 0.1}
  energy_total: {address: 28, type: uint32, scale: 0.1}
  operating_hours: {address: 30, type: uint32, divide: 7200}
  temperature: {address: 32, type: int16, scale: 0.1}
  event_code: {address: 40}
  faults:
    address: 40
    names: {24: auto_test_failed, 25: grid_lost, 26: insulation_low, 27: residual_current, 28: dc_injection,
            29: pv_overvoltage, 30: grid_voltage, 31: grid_frequency, 32: overtemperature}

variants:
  - when: {table: holding, address: 34, type: string, length: 8, matches: "*PV Inverter*"}
    misfit: it speaks Growatt's protocol II; use growatt-v2

samples:
  - source: "captured by sciurius/Growatt-WiFi-Tools, reframed as RTU, serial number replaced"
    frames:
      - 01 03 00 00 00 2D 85 D7
      - 01 03 5A 01 01 00 00 00 00 00 FF 00 FF FF FF 00 01 11 70 17 70 30 43 30 2E 39 20 30 44 30 2E 39 20 00 01 00 00 0D AC 00 1E 07 35 0A 55 12 91 13 9C 4F 50 32 34 39 39 30 30 30 31 00 10 F1 71 00 01 00 00 00 00 00 00 00 00 07 35 0A 55 12 91 13 9C 06 40 0A 8C 11 F8 15 18 08 53 02 03 0F C5
      - 01 03 00 2D 00 2D 15 DE
      - 01 03 5A 07 DF 00 07 00 17 00 05 00 2A 00 05 03 E8 03 E8 00 64 00 64 03 E8 03 E8 00 00 00 00 47 72 6F 77 61 74 74 20 49 6E 76 65 72 74 65 72 44 43 41 41 30 34 30 34 00 00 00 05 01 30 00 01 00 00 00 00 00 00 00 00 00 00 00 01 13 A6 00 C8 00 00 00 00 00 00 00 00 00 00 00 00 00 00 7A AB
      - 01 04 00 00 00 2D 30 17
      - 01 04 5A 00 00 00 00 00 00 0B 15 00 00 00 00 00 00 0D 08 00 00 00 00 00 00 00 00 00 00 13 87 09 2C 00 00 00 00 00 00 09 2E 00 00 00 00 00 00 09 36 00 00 00 00 00 00 00 00 00 00 00 00 14 91 00 27 4B 60 00 EB 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 E9 08 8F 08 7E 00 00 34 03
    values: {serial: OP24990001, rated_power: 7000, phases: 3, device_type: 2131, state: standby, ac_power: 0,
             pv1_voltage: 283.7, pv2_voltage: 333.6, ac_frequency: 49.99, ac_voltage_l1: 234.8, ac_voltage_l2: 235,
             ac_voltage_l3: 235.8, energy_today: 0, energy_total: 526.5, operating_hours: 357.7, temperature: 23.5,
             faults: []}
  - source: "captured by HomeACcessoryKid/growatt-modbus"
    frames:
      - 01 04 00 00 00 2D 30 17
      - 01 04 5A 00 01 00 00 5C 4E 06 68 00 48 00 00 2E 32 06 4F 00 49 00 00 2E 1C 00 00 5A 77 13 87 09 AE 00 5F 00 00 5A 77 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 3E 00 02 F8 D7 0B E7 EF 67 02 20 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0E DE 00 00 00 00 B3 C3
      - 01 04 00 2D 00 2D A0 1E
      - 01 04 5A 4E 20 00 00 00 01 00 00 00 1F 00 01 79 6D 00 00 00 20 00 01 87 01 00 03 00 6E 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 49 34
    values: {state: producing, dc_power: 2363, pv1_voltage: 164, pv1_current: 7.2, pv1_power: 1182.6,
             pv2_voltage: 161.5, pv2_current: 7.3, pv2_power: 1180.4, ac_power: 2315.9, ac_frequency: 49.99,
             ac_voltage_l1: 247.8, ac_current_l1: 9.5, energy_today: 6.2, energy_total: 19477.5,
             operating_hours: 27743, temperature: 54.4, faults: []}
