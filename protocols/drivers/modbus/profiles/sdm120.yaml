description: Eastron SDM120M and SDM120CT
kind: meter
baud: 2400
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
      - {table: holding, address: 0xFC02, type: uint16, is: [0x20, 0x21]}
      - - none: {table: holding, address: 0xFC02, type: uint16, is: [0x20, 0x21, 0x70, 0x79, 0x84, 0x89]}
        - none: {address: 0x02, is: 80..300}
        - none: {address: 0x34, is: [-1000000..-0.1, 0.1..1000000]}

registers:
  manufacturer: {value: Eastron}
  serial: {table: holding, address: 0xFC00, type: uint32, unavailable: [0, extreme]}
  model:
    - {table: holding, address: 0xFC02, type: uint16, alone: true, names: {0x20: SDM120M, 0x21: SDM120CT}}
    - {value: SDM120}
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
  - source: "constructed around values from nmakel/sdm_modbus; the model code was captured by fernandorpardo/modbus2MQTT"
    frames:
      - 01 03 FC 00 00 02 F4 5B
      - 01 03 04 01 C9 C3 81 BB 61
      - 01 03 FC 02 00 02 55 9B
      - 01 03 04 00 21 00 00 AA 39
      - 01 04 00 00 00 4C F1 FF
      - 01 04 98 43 6B 19 9A 00 00 00 00 00 00 00 00 3F CE F9 DB 00 00 00 00 00 00 00 00 43 2A 80 00 00 00 00 00 00 00 00 00 43 C0 EC 4E 00 00 00 00 00 00 00 00 C3 AD 00 00 00 00 00 00 00 00 00 00 3E E2 56 51 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 42 48 00 00 44 8E 55 3F 00 00 00 00 55 07
    values: {serial: "30000001", model: SDM120CT, ac_voltage_l1: 235.1, ac_current_l1: 1.617, ac_power: 170.5,
             cos_phi: 0.442, ac_frequency: 50, energy_imported: 1138.664, energy_exported: 0}
  - source: "the vendor's example, and a capture from volkszaehler/mbmd"
    frames:
      - 01 04 00 00 00 02 71 CB
      - 01 04 04 43 66 33 34 1B 38
      - 02 04 00 4C 00 02 B0 2F
      - 02 04 04 00 00 00 00 C8 84
    values: {ac_voltage_l1: 230.2, ac_power: null}
