description: Any SunSpec inverter or meter, such as SolarEdge, Fronius, SMA, Kostal or another pvgate
unavailable: extreme
largest_gap: 125
timeout: 2s

recognise:
  any:
    - {address: 40000, type: string, length: 2, matches: SunS}
    - {address: 50000, type: string, length: 2, matches: SunS}
    - {address: 0, type: string, length: 2, matches: SunS}

# Addresses count from a model's ID. Where two models give a point, the earlier in the chain counts.
models:
  - ids: 1
    length: 66
    registers:
      manufacturer: {address: 2, type: string, length: 16}
      model: {address: 18, type: string, length: 16}
      firmware: {address: 42, type: string, length: 8}
      serial: {address: 50, type: string, length: 16}
    variants:
      - when: {address: 2, type: string, length: 16, matches: ["KOSTAL*", "Kostal*"]}
        warning: its totals are right only while its byte order is set to "big-endian (SunSpec)"

  - ids: [101, 102, 103]
    length: 50
    kind: inverter
    # A Fronius that has lost touch with its own power stage sends zeros and a fault.
    not_ready: [{address: 38, is: 7}, {address: 10, is: 0}, {address: 16, is: 0}, {address: 24, type: uint32, is: 0}]
    registers:
      phases: {address: 0, names: {101: 1, 102: 2, 103: 3}}
      ac_current_l1: {address: 3, scale_factor: 6}
      ac_current_l2: {address: 4, scale_factor: 6}
      ac_current_l3: {address: 5, scale_factor: 6}
      ac_voltage_l1: {address: 10, scale_factor: 13}
      ac_voltage_l2: {address: 11, scale_factor: 13}
      ac_voltage_l3: {address: 12, scale_factor: 13}
      ac_power: {address: 14, type: int16, scale_factor: 15}
      ac_frequency: {address: 16, scale_factor: 17}
      energy_total: {address: 24, type: acc32, scale: 0.001, scale_factor: 26}
      dc_current: {address: 27, scale_factor: 28}
      dc_voltage: {address: 29, scale_factor: 30}
      dc_power: {address: 31, type: int16, scale_factor: 32}
      temperature:
        - {address: 33, type: int16, scale_factor: 37}
        # A sleeping SolarEdge gives 0.
        - {address: 34, type: int16, scale_factor: 37, when: {none: [[{address: 38, is: 2}, {address: 34, is: 0}]]}}
        - {address: 35, type: int16, scale_factor: 37}
        - {address: 36, type: int16, scale_factor: 37}
      state:
        address: 38
        names: &states {1: "off", 2: sleeping, 3: starting, 4: producing, 5: throttled, 6: "off", 7: fault, 8: standby}
      faults:
        address: 40
        type: uint32
        bits: &faults {0: ground_fault, 1: dc_overvoltage, 2: ac_disconnect, 3: dc_disconnect, 4: grid_disconnect,
                       5: cabinet_open, 6: manual_shutdown, 7: overtemperature, 8: overfrequency, 9: underfrequency,
                       10: ac_overvoltage, 11: ac_undervoltage, 12: string_fuse, 13: undertemperature, 14: memory_loss,
                       15: self_test_failed}

  - ids: [111, 112, 113]
    length: 60
    kind: inverter
    type: float32
    registers:
      phases: {address: 0, type: uint16, names: {111: 1, 112: 2, 113: 3}}
      ac_current_l1: {address: 4}
      ac_current_l2: {address: 6}
      ac_current_l3: {address: 8}
      ac_voltage_l1: {address: 16}
      ac_voltage_l2: {address: 18}
      ac_voltage_l3: {address: 20}
      ac_power: {address: 22}
      ac_frequency: {address: 24}
      energy_total: {address: 32, scale: 0.001, unavailable: 0}
      dc_current: {address: 34}
      dc_voltage: {address: 36}
      dc_power: {address: 38}
      temperature: [{address: 40}, {address: 42}, {address: 44}, {address: 46}]
      state: {address: 48, type: uint16, names: *states}
      faults: {address: 50, type: uint32, bits: *faults}

  - ids: 701
    length: 153
    kind: inverter
    registers:
      phases: {address: 2, names: {0: 1, 1: 2, 2: 3}}
      state:
        address: 4
        names: {0: "off", 1: sleeping, 2: starting, 3: producing, 4: throttled, 5: "off", 6: fault, 7: standby}
      faults: {address: 6, type: uint32, bits: *faults}
      ac_power: {address: 10, type: int16, scale_factor: 116}
      ac_frequency: {address: 17, type: uint32, scale_factor: 115}
      energy_total: {address: 19, type: uint64, scale: 0.001, scale_factor: 120, unavailable: [0, extreme]}
      temperature:
        - {address: 36, type: int16, scale_factor: 122}
        - {address: 37, type: int16, scale_factor: 122}
        - {address: 38, type: int16, scale_factor: 122}
        - {address: 40, type: int16, scale_factor: 122}
      ac_power_l1: {address: 41, type: int16, scale_factor: 116}
      ac_power_l2: {address: 64, type: int16, scale_factor: 116}
      ac_power_l3: {address: 87, type: int16, scale_factor: 116}
      ac_current_l1: {address: 45, type: int16, scale_factor: 113}
      ac_current_l2: {address: 68, type: int16, scale_factor: 113}
      ac_current_l3: {address: 91, type: int16, scale_factor: 113}
      ac_voltage_l1: [{address: 47, scale_factor: 114}, {address: 16, scale_factor: 114}]
      ac_voltage_l2: {address: 70, scale_factor: 114}
      ac_voltage_l3: {address: 93, scale_factor: 114}

  - ids: 120
    length: 26
    registers:
      rated_power: {address: 3, scale_factor: 4, unavailable: [0, extreme]}

  - ids: 123
    length: 24
    limit: {percent: {address: 5, scale_factor: 23}, write: sunspec, volatile: true}

  - ids: 702
    length: 50
    registers:
      rated_power: {address: 2, scale_factor: 45, unavailable: [0, extreme]}

  - ids: 160
    module_start: 10
    module_length: 20
    registers:
      pv1_current: {address: 9, scale_factor: 2}
      pv1_voltage: {address: 10, scale_factor: 3}
      pv1_power: {address: 11, scale_factor: 4}

  - ids: [201, 202, 203, 204]
    length: 105
    kind: meter
    type: int16
    registers:
      phases: {address: 0, names: {201: 1, 202: 2, 203..204: 3}}
      ac_current_l1: {address: 3, scale_factor: 6}
      ac_current_l2: {address: 4, scale_factor: 6}
      ac_current_l3: {address: 5, scale_factor: 6}
      ac_voltage_l1: [{address: 8, scale_factor: 15}, {address: 7, scale_factor: 15, when: {address: 0, is: 201}}]
      ac_voltage_l2: {address: 9, scale_factor: 15}
      ac_voltage_l3: {address: 10, scale_factor: 15}
      ac_frequency: {address: 16, scale_factor: 17}
      ac_power: {address: 18, scale_factor: 22}
      ac_power_l1: {address: 19, scale_factor: 22}
      ac_power_l2: {address: 20, scale_factor: 22}
      ac_power_l3: {address: 21, scale_factor: 22}
      energy_exported: {address: 38, type: acc32, scale: 0.001, scale_factor: 54}
      energy_imported: {address: 46, type: acc32, scale: 0.001, scale_factor: 54}

  - ids: [211, 212, 213, 214]
    length: 124
    kind: meter
    type: float32
    registers:
      phases: {address: 0, type: uint16, names: {211: 1, 212: 2, 213..214: 3}}
      ac_current_l1: {address: 4}
      ac_current_l2: {address: 6}
      ac_current_l3: {address: 8}
      ac_voltage_l1: {address: 12}
      ac_voltage_l2: {address: 14}
      ac_voltage_l3: {address: 16}
      ac_frequency: {address: 26}
      ac_power: {address: 28}
      ac_power_l1: {address: 30}
      ac_power_l2: {address: 32}
      ac_power_l3: {address: 34}
      energy_exported: {address: 60, scale: 0.001}
      energy_imported: {address: 68, scale: 0.001}

samples:
  - source: "an SMA, captured by SolarNetwork/solarnetwork-node, reframed as RTU, serial number replaced"
    frames:
      - 7E 03 9C 40 00 46 E0 73
      - 7E 03 8C 53 75 6E 53 00 01 00 42 53 4D 41 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 53 6F 6C 61 72 20 49 6E 76 65 72 74 65 72 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 39 33 33 38 00 00 00 00 00 00 00 00 00 00 00 00 33 2E 31 31 2E 30 32 2E 52 00 00 00 00 00 00 00 33 30 30 39 30 30 30 30 30 31 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 FF FF 80 00 9E 5D
      - 7E 03 9C 86 00 73 C0 59
      - 7E 03 E6 00 0B 00 0D 00 00 00 00 00 02 00 00 02 00 00 00 00 01 00 00 00 00 00 00 00 00 FF FF FF FF 00 0C 00 62 00 00 00 00 00 00 00 00 00 01 00 00 00 05 00 00 00 00 31 39 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 80 00 A8 92
      - 7E 03 9C F9 00 70 B1 80
      - 7E 03 E0 00 67 00 32 02 66 00 CD 00 CD 00 CC FF FF 10 01 10 0D 0F F4 09 3F 09 42 09 37 FF FF 05 A7 00 01 13 83 FF FE 05 AA 00 01 00 5B 00 01 FC 1A FF FD 00 06 BE 29 00 01 FF FF 80 00 FF FF 80 00 80 00 00 01 00 37 80 00 80 00 80 00 00 00 00 04 FF FF 00 00 00 00 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 00 78 00 1A 00 04 13 88 00 01 13 88 00 01 09 C4 80 00 80 00 09 C4 00 01 00 49 00 00 03 20 80 00 80 00 03 20 FF FD FF FF 00 02 FF FF 00 00 FF FF 00 01 FF FF 00 01 80 00 00 79 00 1E 13 88 00 E6 00 00 FF FF FF FF 13 88 80 00 80 00 80 00 80 00 00 14 80 00 80 00 80 00 80 00 FF FF FF FF 27 10 00 32 FF FF 00 01 00 00 00 00 FF FE 00 01 00 01 00 00 80 00 00 00 00 00 8A BE
      - 7E 03 9D 69 00 62 30 5C
      - 7E 03 C4 00 7A 00 2C 00 05 FF FF 00 01 00 00 00 00 00 43 6D 9A 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 80 00 80 00 FF FF 80 00 FF FF FF FF FF FF FF FF 00 00 00 00 00 00 00 00 FF FF FF FF FF FF 00 CC 00 04 00 7B 00 18 FF FF FF FF FF FF FF FF FF FF FF FF FF FF 00 01 80 00 FF FF FF FF FF FF 00 01 80 00 80 00 80 00 FF FF FF FF FF FF 00 01 00 00 FF FE FF FC FF FE 00 7C 00 18 FF FF FF FF FF FF 00 00 FF FF FF FF FF FF FF FF FF FF FF FF 80 00 80 00 FF FF FF FF FF FF FF FF 00 00 80 00 80 00 80 00 00 00 80 00 FF FE 80 00 A5 5F
      - 7E 03 9D CB 00 5E 91 AF
      - 7E 03 BC 00 7E 00 40 00 01 00 00 FF FF FF FF FF FF 00 01 00 08 FF FE FF FE 00 00 00 04 00 02 50 DC 0B B8 55 F0 00 00 61 A8 00 00 67 84 F4 48 27 10 27 10 27 10 27 10 27 10 27 10 27 10 27 10 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0A 04 B0 04 B0 00 00 00 7F 00 0A 00 39 00 19 00 0F 00 01 00 01 00 10 00 00 FF FE 00 00 80 00 00 80 00 0E 00 01 00 00 00 00 00 00 00 3C FF F6 00 0A 00 46 00 05 00 00 FF FF FF FE 00 00 80 00 4F 16
      - 7E 03 9E 29 00 42 30 14
      - 7E 03 84 00 83 00 40 00 01 00 00 FF FF FF FF FF FF 00 01 00 08 FF FE FF FE 00 00 00 04 50 DC 0B B8 55 F0 00 00 61 A8 00 00 67 84 F4 48 27 10 27 10 27 10 27 10 27 10 27 10 27 10 27 10 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 80 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0A 04 B0 04 B0 00 00 80 00 94 93
      - 7E 03 9E 6B 00 42 90 00
      - 7E 03 84 00 84 00 40 00 01 00 01 FF FF FF FF FF FF 00 01 00 08 FF FE FF FE 00 00 00 02 00 01 61 A8 27 10 67 84 07 D0 27 10 27 10 27 10 27 10 27 10 27 10 27 10 27 10 27 10 27 10 27 10 27 10 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0A 04 B0 04 B0 00 00 6B F6
      - 7E 03 9E AD 00 46 71 FE
      - 7E 03 8C 00 A0 00 80 FF FF 00 00 00 01 80 00 00 00 00 00 00 06 FF FF 00 01 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 21 02 5A 00 C4 00 00 00 00 FF FF FF FF 80 00 FF FF 00 00 00 00 00 02 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 3E 01 8C 00 F6 00 00 00 00 FF FF FF FF 80 00 FF FF 00 00 00 00 00 03 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 38 01 C5 00 FF 00 00 00 00 FF FF FF FF 80 00 FF FF 00 00 00 00 74 F9
      - 7E 03 9E F3 00 3C 91 CF
      - 7E 03 78 00 04 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 42 01 6A 00 EE 00 00 00 00 FF FF FF FF 80 00 FF FF FF FF FF FF 00 05 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 42 01 6B 00 EF 00 00 00 00 FF FF FF FF 80 00 FF FF FF FF FF FF 00 06 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 44 01 6B 00 F6 00 00 00 00 FF FF FF FF 80 00 FF FF FF FF FF FF 58 BA
      - 7E 03 9F 2F 00 3E D0 08
      - 7E 03 7C 00 81 00 3C 00 01 00 01 FF FF FF FF FF FF 00 01 00 03 FF FD FF FF 80 00 00 03 07 D0 07 08 27 10 04 0B 27 10 04 0B FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 67 6D
      - 7E 03 9F 6D 00 40 F0 3C
      - 7E 03 80 00 82 00 3C 00 01 00 01 FF FF FF FF FF FF 00 01 00 03 FF FD FF FF 80 00 00 03 07 D0 0A 28 00 C8 0A 5A 27 10 0A F0 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 FF FF 00 00 0F 7B
    values: {manufacturer: SMA, model: Solar Inverter, serial: "3009000001", phases: 3, rated_power: 50000,
             state: producing, ac_power: 14470, ac_voltage_l1: 236.7, ac_current_l1: 20.5, ac_frequency: 49.95,
             energy_total: 4418.97, dc_power: null, temperature: 55, faults: [], pv1_voltage: 602, pv1_current: 3.3,
             pv1_power: 1960, pv2_power: 2460, pv3_voltage: 453, pv4_voltage: 362, pv5_power: 2390, pv6_current: 6.8,
             pv6_power: 2460, pv7_power: null}
  - source: "a SolarEdge SE33.3K, from the same source"
    frames:
      - 0B 03 00 00 00 45 84 93
      - 0B 03 8A 53 75 6E 53 00 01 00 41 53 6F 6C 61 72 45 64 67 65 20 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 53 45 33 33 2E 33 4B 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 30 30 30 33 2E 32 32 35 31 00 00 00 00 00 00 00 37 45 31 32 30 30 41 31 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0B 76 E0
      - 0B 03 00 45 00 36 D4 A3
      - 0B 03 6C 00 67 00 32 21 F1 0B 4F 0B 56 0B 4C FF FE 13 7A 13 58 13 57 0B 21 0B 23 0A FE FF FF 60 BF 00 00 17 6F FF FE 60 DD 00 00 CF C2 FF FF D8 FD FF FE 01 0B 8D B0 00 00 0C 30 FF FE 1F 7A FF FF 62 38 00 00 80 00 15 9B 80 00 80 00 FF FE 00 04 00 00 FF FF FF FF FF FF FF FF 00 00 00 01 FF FF FF FF FF FF FF FF 00 00 00 00 FF FF 00 00 53 C2
    values: {manufacturer: SolarEdge, model: SE33.3K, serial: 7E1200A1, state: producing, ac_power: 24767,
             ac_voltage_l1: 284.9, ac_current_l1: 28.95, ac_frequency: 59.99, energy_total: 17534.384, dc_power: 25144,
             temperature: 55.31, faults: null}
  - source: "the same unit with other scale factors"
    frames:
      - 0B 03 00 45 00 36 D4 A3
      - 0B 03 6C 00 67 00 32 21 F1 0B 4F 0B 56 0B 4C FF FE 13 7A 13 58 13 57 0B 21 0B 23 0A FE FF FF 60 BF 00 00 17 6F FF FE 60 DD 00 00 CF C2 FF FF D8 FD FF FE 01 0B 8D B0 00 00 0C 30 FF FE 1F 7A FF FF 62 38 00 00 80 00 15 9B 80 00 80 00 FF FE 00 04 00 00 FF FF FF FF FF FF FF FF 00 00 00 01 FF FF FF FF FF FF FF FF 00 00 00 00 FF FF 00 00 53 C2
      - 0B 03 00 45 00 36 D4 A3
      - 0B 03 6C 00 67 00 32 01 62 00 79 00 73 00 75 FF FE 13 4A 13 1F 13 19 0B 13 0B 1D 0A EC FF FF 6C 98 FF FE 17 6F FF FE 27 1D FF FF DA 6C FF FF 93 C1 FF FD 01 13 64 0E 00 00 0D B9 FF FC 1F 60 FF FF 6E 3F FF FE 80 00 13 0D 80 00 80 00 FF FE 00 04 00 00 FF FF FF FF FF FF FF FF 00 00 00 01 FF FF FF FF FF FF FF FF 00 00 00 00 FF FF 00 00 61 E6
    values: {ac_power: 278, ac_voltage_l1: 283.5, ac_current_l1: 1.21, energy_total: 18048.014, dc_power: 282.23,
             temperature: 48.77}
  - source: "the same unit asleep"
    frames:
      - 0B 03 00 45 00 36 D4 A3
      - 0B 03 6C 00 67 00 32 00 00 00 00 00 00 00 00 FF FE 00 00 00 00 00 00 0B 0F 0B 12 0A EC FF FF 00 00 00 00 17 6F FF FE 00 00 00 00 00 00 00 00 00 00 00 00 01 05 5F 88 00 00 00 00 00 00 00 00 FF FF 00 00 00 00 80 00 00 00 80 00 80 00 FF FE 00 02 00 00 FF FF FF FF FF FF FF FF 00 00 00 01 FF FF FF FF FF FF FF FF 00 00 00 00 FF FF 00 00 06 68
    values: {state: sleeping, ac_power: 0, ac_voltage_l1: 283.1, energy_total: 17129.352, temperature: null}
  - source: "a Fronius Symo, from the same source"
    frames:
      - 01 03 9C 40 00 45 AB BD
      - 01 03 8A 53 75 6E 53 00 01 00 41 46 72 6F 6E 69 75 73 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 53 79 6D 6F 20 33 2E 30 2D 33 2D 53 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 33 2E 34 2E 32 2D 31 00 00 00 00 00 00 00 00 00 30 2E 33 2E 31 31 2E 31 30 00 00 00 00 00 00 00 32 39 32 35 31 30 30 39 39 39 30 30 30 30 30 30 31 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 01 D7 BA
      - 01 03 9C 85 00 3E FB A3
      - 01 03 7C 00 71 00 3C 3F 33 33 33 3E 4C CC CC 3E 2E 14 7B 3E A8 F5 C2 43 D7 80 00 43 D5 80 00 43 D5 19 9A 43 77 66 67 43 7A E6 67 43 76 19 9A 42 8C 00 00 42 48 33 33 42 8C 00 00 00 00 00 00 42 C8 00 00 4B 36 24 FC 3E 19 99 99 43 CB 73 33 42 74 23 D6 7F C0 00 00 7F C0 00 00 7F C0 00 00 7F C0 00 00 00 04 00 04 00 00 00 00 00 00 00 00 00 01 00 02 00 03 00 04 00 05 00 06 00 07 00 08 F7 9E
      - 01 03 9C C3 00 6A 1B 89
      - 01 03 D4 00 78 00 1A 00 04 01 2C 00 01 01 2C 00 01 00 D6 80 00 80 00 FF 2A 00 01 01 A4 FF FE FC AE 80 00 80 00 03 52 FF FD FF FF 80 00 FF FF 80 00 FF FF 80 00 FF FF 80 00 80 00 00 79 00 1E 01 2C 00 F0 00 00 FF FF FF FF 01 2C 00 D6 80 00 80 00 FF 2A FF FF FC AE 80 00 80 00 03 52 FF FF FF FF FF FF FF FF FF FF 00 01 00 00 00 00 80 00 00 01 00 01 80 00 FF FD 80 00 80 00 00 7A 00 2C 00 07 00 00 00 01 00 00 00 00 00 B6 24 FC 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 80 00 80 00 FF FF 80 00 FF FF FF FF 00 00 00 00 52 54 43 00 00 00 00 00 25 2B 83 2B FF FF FF FF 80 00 B0 F8
      - 01 03 9D 2D 00 4E 7A 5B
      - 01 03 9C 00 7B 00 18 00 00 00 00 00 01 00 64 00 00 00 00 FF FF 00 00 03 E8 00 00 00 00 FF FF 00 00 80 00 00 00 80 00 00 00 00 00 FF FF 00 02 00 00 00 00 FF FD 00 00 00 A0 00 30 FF FE FF FE FF FE 00 00 00 00 00 00 00 02 FF FF 00 01 53 74 72 69 6E 67 20 31 00 00 00 00 00 00 00 00 00 0F AB C2 19 C3 00 B6 24 FC 25 2B 83 2B 80 00 00 04 FF FF FF FF 00 02 4E 6F 74 20 73 75 70 70 6F 72 74 65 64 00 00 00 FF FF FF FF FF FF 00 00 00 00 FF FF FF FF 80 00 FF FF FF FF FF FF FF FF 00 00 ED 9F
    values: {model: Symo 3.0-3-S, serial: "29251009990000001", rated_power: 3000, state: producing, ac_power: 70,
             ac_voltage_l1: 247.4, ac_current_l1: 0.2, ac_frequency: 50.05, energy_total: 11937.02, dc_power: 61.03,
             temperature: null, pv1_voltage: 439.7, pv1_current: 0.15, pv1_power: 65.95, pv2_voltage: null}
  - source: "a Veris E51C2 meter, from the same source"
    frames:
      - 07 03 9C 40 00 45 AB DB
      - 07 03 8A 53 75 6E 53 00 01 00 41 56 65 72 69 73 20 49 6E 64 75 73 74 72 69 65 73 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 45 35 31 43 32 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 4E 6F 6E 65 00 00 00 00 00 00 00 00 00 00 00 00 32 2E 31 31 35 00 00 00 00 00 00 00 00 00 00 00 34 45 34 43 30 30 30 31 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 07 80 F3
      - 07 03 9C 85 00 6D BB F8
      - 07 03 DA 00 CB 00 69 14 E4 0A 79 0A 6B 00 00 FF FE 03 34 04 CE 04 CD 00 02 06 67 09 9B 04 CC 04 CE FF FF 17 71 FF FE 02 8E 01 48 01 46 00 00 00 01 02 93 01 4A 01 48 00 00 00 01 FF B1 FF D9 FF D9 00 00 00 01 26 C5 26 CA 26 CA 27 10 FF FC 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 01 62 27 00 00 B1 90 00 00 00 7D 00 00 00 00 00 01 00 00 00 16 00 00 00 18 00 00 00 10 00 00 00 00 00 01 81 85 00 00 C0 C6 00 00 BF CD 00 00 00 00 00 01 00 00 36 D2 00 00 1B DD 00 00 1A F4 00 00 00 00 00 00 00 28 00 00 00 18 00 00 00 10 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 1D 63 00 00 0E 49 00 00 0F 1A 00 00 00 00 00 01 00 00 00 08 FF FF 00 00 E6 0C
    values: {serial: 4E4C0001, ac_power: 6540, ac_voltage_l1: 123, ac_current_l1: 26.81, ac_frequency: 60.01,
             energy_imported: 906.63, energy_exported: null}
  - source: "an idle Accuenergy meter at 50000, from the same source"
    frames:
      - 64 03 C3 50 00 45 B1 99
      - 64 03 8A 53 75 6E 53 00 01 00 41 41 43 43 55 45 4E 45 52 47 59 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 41 63 75 76 69 6D 20 49 49 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 41 63 75 76 69 6D 20 49 49 00 00 00 00 00 00 00 48 3A 32 2E 33 32 20 53 3A 33 2E 36 36 20 20 20 41 48 31 37 30 30 30 30 30 31 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 64 D0 F2
      - 64 03 C3 95 00 55 A0 68
      - 64 03 AA 00 CC 00 51 00 00 00 00 00 00 00 00 FF FD 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 FF FE 00 00 FF FE 00 00 00 00 00 00 00 00 FF FF 00 00 00 00 00 00 00 00 FF FF 00 00 00 00 00 00 00 00 FF FF 03 E8 03 E8 03 E8 03 E8 FF FD 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 03 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 03 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 03 00 00 00 00 FF FF 00 00 BC BA
    values: {serial: AH17000001, phases: 3, ac_power: 0, ac_voltage_l1: 0}
  - source: "parts of the chain of an OutBack, from the same source"
    frames:
      - 01 03 9C 40 00 46 EB BC
      - 01 03 8C 53 75 6E 53 00 01 00 42 4F 75 74 42 61 63 6B 20 50 6F 77 65 72 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 4F 47 48 49 38 30 34 38 41 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 70 72 6F 74 6F 74 79 70 65 00 00 00 00 00 00 00 31 2E 30 2E 32 30 2E 33 38 31 32 00 00 00 00 00 4F 47 48 49 32 32 30 30 46 30 30 30 30 30 30 31 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 FF FF FF 41 38
      - 01 03 9C F1 00 7B 7A 4A
      - 01 03 F6 02 BD 00 99 00 01 00 01 00 03 00 00 00 00 0A 10 00 00 00 02 00 00 00 00 00 00 00 00 00 00 5D C0 2E E0 00 00 EA 60 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 80 00 80 00 80 00 00 39 00 1F 80 00 80 00 80 00 80 00 FF FF 00 00 FF FF 2E E4 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 80 00 80 00 80 00 FF FF 00 00 FF FF 2E DC FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 80 00 80 00 80 00 FF FF 80 00 FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 00 00 FF FF 9A C8 FF FE FF FE FF FD 00 00 FF FD 00 00 00 00 00 00 00 00 00 00 C2 2A
      - 01 03 9D 8C 00 34 AA 5A
      - 01 03 68 02 BE 00 32 1E 00 0C 00 01 90 0C 00 01 90 1E 00 0F E6 0F E6 1E 00 1E 00 1E 00 1E 00 00 F0 01 08 00 D3 00 20 01 90 01 90 00 00 00 01 00 02 00 00 37 BF 00 0E FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF 00 00 FF FD 00 00 00 00 00 00 00 00 00 00 48 53
      - 01 03 9D D3 00 43 DA 6E
      - 01 03 86 02 C0 00 41 00 01 FF FF FF FF FF FF FF FF FF FF 00 01 FF FF FF FF FF FF FF FF FF FF 00 01 03 E8 FF FF FF FF FF FF FF FF FF FF FF FF 00 00 00 00 80 00 00 00 80 00 00 00 FC 18 80 00 FF FF FF FF FF FF FF FF FF FF 00 00 00 00 00 01 80 00 00 00 80 00 00 00 03 E8 80 00 FF FF FF FF FF FF FF FF FF FF 03 E8 00 01 00 00 00 01 FF FD FF FF FF FD FF FF 80 00 FF FF 03 E8 00 01 FF FF FF FF 03 E8 00 00 FF FF FF FF C8 D4
    values: {serial: OGHI2200F0000001, phases: 2, rated_power: 7680, state: producing, ac_power: 0,
             ac_voltage_l1: 120.04, ac_voltage_l2: 119.96, ac_frequency: 60, energy_total: null,
             faults: [grid_disconnect, underfrequency, ac_undervoltage]}
