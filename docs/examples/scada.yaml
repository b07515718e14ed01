# pvgate in place of the devices that a SCADA project already expects. See docs/scada.md.
buses:
  - port: /dev/ttyUSB0

modbus:
  blocks:
    # On every inverter's own unit id.
    - name: inverter
      word_order: low_first
      registers:
        - {point: ac_power, address: 30000, type: float32}
        - {point: energy_total, address: 30002, type: uint32, scale: 0.1}
        - {point: ac_voltage_l1, address: 30004, type: uint16, scale: 0.1}
        - {point: temperature, address: 30005, type: int16, scale: 0.1}
        - {point: serial, address: 30006, type: string, length: 8}

    # A unit id of its own, with nothing else on it.
    - name: logger
      unit: 100
      inverter: plant
      csv: scada.csv
