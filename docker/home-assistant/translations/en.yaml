configuration:
  port:
    name: Port
    description: >-
      The adapter as /dev/serial/by-id/..., or a serial server as tcp://host:port.
      Start the app without one, and its log lists the adapters.
  protocol:
    name: Protocol
    description: auto tries each in turn. Danfoss inverters speak comlynx.
  interval:
    name: Interval
    description: Seconds between readings.
  name:
    name: Gateway name
    description: Goes into topics and entity ids. Each gateway on a broker needs its own.
  mqtt_url:
    name: Broker
    description: Only for a broker other than the Mosquitto broker app, such as mqtt://192.168.1.10:1883.
  mqtt_username:
    name: Broker user name
    description: For that broker.
  mqtt_password:
    name: Broker password
    description: For that broker.
  http_password:
    name: Status page password
    description: Set one before opening the status page's port below. "Open Web UI" does not ask for it.
  http_allow:
    name: Status page visitors
    description: >-
      The addresses and networks that may reach the status page, with commas, such as 192.168.1.0/24.
      "Open Web UI" always works. Without this, other apps can reach it too.
network:
  5020/tcp: SunSpec Modbus-TCP, which has no login. Most clients expect 502.
  8080/tcp: Status page and metrics. "Open Web UI" works without it.
