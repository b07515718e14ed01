# The image's configuration. PVGATE_PORT and PVGATE_MQTT_URL add a bus and a broker; for more, mount a file over this one.
# A published port reaches only what listens on the container's own network.
modbus:
  listen: 0.0.0.0:5020
http:
  listen: 0.0.0.0:8080
