# pvgate's configuration; /usr/share/doc/pvgate/configuration.md has every key.
#
# "sudo pvgate setup" writes this file for you. After a change: sudo systemctl reload pvgate

# The only folder that the service may write to.
state_dir: /var/lib/pvgate

#buses:
#  - port: /dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A1B2C3D4-if00-port0

#mqtt:
#  url: mqtt://localhost:1883
#  username: pvgate
#  password: "change-me"

# Modbus has no login. To serve other machines, listen on 0.0.0.0:502 and name them in "allow".
modbus:
  listen: 127.0.0.1:5020
#  allow: [192.168.1.0/24]

# The status page. To serve other machines, listen on 0.0.0.0:8080 and set a password, "allow" or both.
http:
  listen: 127.0.0.1:8080
#  password: "change-me"
#  allow: [192.168.1.0/24]
