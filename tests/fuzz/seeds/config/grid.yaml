buses: [{port: /dev/ttyUSB0}]
mqtt: {url: "mqtt://localhost"}
inverters: {roof: {control: power}}
grid:
  mqtt: {topic: tele/meter, field: SML.power, scale: -1000}
  export_limit: 600 W
  adjustable: true
  serve: [{port: /dev/ttyUSB3, as: solax, meter_type: 0xA8, address: 1}]
