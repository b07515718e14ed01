# yaml-language-server: $schema=../pvgate.schema.json
# Only buses[].port is required. docs/configuration.md lists every key.
name: roof
buses:
  - name: garage
    port: /dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A10KXYZ1-if00-port0
    interval: 5s
  - name: barn
    port: tcp://192.0.2.20:8899
    protocol: comlynx
    addresses: [12.6.177]
inverters:
  "010001N101": {name: Barn, unit: 3, rated_power: 12500}
  "XMU152AA000001": {name: Garage, control: power}
modbus:
  listen: 0.0.0.0:5020
  allow: [192.0.2.0/24]
  allow_writes: [192.0.2.10]
mqtt:
  url: mqtt://localhost:1883
  username: pvgate
  password: ${MQTT_PASSWORD:-}
http:
  listen: 127.0.0.1:8080
