description: Chint DDSU666, but not Huawei's DDSU666-H
kind: meter
stop_bits: 2
type: float32
largest_gap: 4
pause: 250ms
timeout: 500ms

recognise:
  - {address: 0x2000, is: 80..300}
  - {address: 0x200E, is: 45..65}

registers:
  manufacturer: {value: Chint}
  model: {value: DDSU666}
  phases: {value: 1}
  ac_voltage_l1: {address: 0x2000}
  ac_current_l1: {address: 0x2002}
  ac_power: {address: 0x2004, scale: 1000}
  cos_phi: {address: 0x200A}
  ac_frequency: {address: 0x200E}
  energy_imported: {address: 0x4000}   # the plainest edition adds export to this, and lacks the next
  energy_exported: {address: 0x400A}

variants:
  - when: [{address: 0x2000, is: 80..300}, {address: 0x200E, is: 0}]
    misfit: it reads 0 Hz beside a live voltage, as the DDSU666-H does, which has other registers

samples:
  - source: "captured by ChuwuYo/DDSUViewer"
    frames:
      - 18 03 20 00 00 02 CD C2
      - 18 03 04 43 5E 80 00 67 64
      - 18 03 20 0A 00 02 ED C0
      - 18 03 04 3F 80 00 00 7F 0E
      - 18 03 20 0E 00 02 AC 01
      - 18 03 04 42 47 E1 48 9E F9
      - 18 03 40 00 00 02 D3 C2
      - 18 03 04 40 0D 70 A4 D2 8A
    values: {ac_voltage_l1: 222.5, cos_phi: 1, ac_frequency: 49.97, energy_imported: 2.21}
  - source: "captured by goodsat/ddsu666-foxess"
    frames:
      - 01 03 20 04 00 02 8E 0A
      - 01 03 04 3E 2B B9 8C F5 E6
    values: {ac_power: 167.7}
  - source: "a DDSU666-H, captured by fernandorpardo/modbus2MQTT"
    frames:
      - 0B 03 20 00 00 22 CE B9
      - 0B 03 44 43 68 33 33 3F 16 45 A2 00 00 00 00 BE 0B C6 A8 BE 0B C6 A8 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 3E 0B C6 A8 3E 0B C6 A8 00 00 00 00 BF 80 00 00 BF 80 00 00 BF 80 00 00 00 00 00 00 42 47 F5 C3 63 F0
    values: {ac_power: null, ac_voltage_l1: null}
