name: roof
state_dir: state
save_interval: 1 min
buses:
  - &garage
    name: garage
    port: tcp://127.0.0.1:8899
    protocol: ComLynx
    interval: 2,5s
    offline_after: 30s
    addresses: [12.6.177, 1.1.4]
  - {port: ttyUSB0, protocol: jfy, baud: 9600, timeout: 200ms, rs485: yes, listen_only: on, serials: {2: 0123}}
inverters:
  010001N101: {name: Barn, unit: 3, rated_power: 12.5 kW, control: power, model: flx}
control: {min_spacing: 10s, daily_writes: 100}
