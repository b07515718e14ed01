buses: [{name: a, port: "${PORT:-ttyS0}", capture: a.txt}]
mqtt: {url: "mqtts://me:p%40ss@[::1]:8883", prefix: pv/x, discovery_prefix: off, qos: 0, per_point: true, history: yes}
http: {listen: 8081, password: 'it''s'}
history: {interval: 1m, keep: 35d}
