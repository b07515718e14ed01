# pvgate beside Mosquitto. Settings go into a file named .env in this folder; see docs/install.md.
#   docker compose --profile demo up --build       a simulated plant
#   docker compose --profile plant up --build -d   real inverters, on PVGATE_PORT
name: pvgate

x-gateway: &gateway
  build:
    context: ..
    dockerfile: docker/Dockerfile
  depends_on: [mosquitto]
  ports:
    - "${MODBUS_PUBLISH:-127.0.0.1:5020}:5020"
    - "${HTTP_PUBLISH:-127.0.0.1:8080}:8080"
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  pvgate:
    <<: *gateway
    profiles: [plant]
    restart: unless-stopped
    environment:
      TZ: ${TZ:-UTC}
      PVGATE_HTTP_URL: ${PVGATE_HTTP_URL:-}
      PVGATE_PORT: ${PVGATE_PORT:-}
      PVGATE_PROTOCOL: ${PVGATE_PROTOCOL:-}
      PVGATE_INTERVAL: ${PVGATE_INTERVAL:-}
      PVGATE_NAME: ${PVGATE_NAME:-}
      PVGATE_HTTP_PASSWORD: ${PVGATE_HTTP_PASSWORD:-}
      PVGATE_MQTT_URL: ${PVGATE_MQTT_URL:-mqtt://mosquitto:1883}
      PVGATE_MQTT_USERNAME: ${PVGATE_MQTT_USERNAME:-}
      PVGATE_MQTT_PASSWORD: ${PVGATE_MQTT_PASSWORD:-}
    volumes:
      - state:/var/lib/pvgate
      # "devices:" would copy one node at the start, which goes stale at a replug. This shows the host's nodes as they
      # come and go, and the rules below say which may be opened.
      - /dev:/host/dev:ro
    device_cgroup_rules:
      - "c 188:* rw" # ttyUSB
      - "c 166:* rw" # ttyACM
    group_add: ["${SERIAL_GID:-20}"]

  demo:
    <<: *gateway
    profiles: [demo]
    command: [demo, --mqtt, "mqtt://mosquitto:1883"]

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    ports:
      - "${MQTT_PUBLISH:-127.0.0.1:1883}:1883"
    volumes:
      - ./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro

volumes:
  state:
