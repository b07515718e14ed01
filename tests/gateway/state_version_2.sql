-- A state file of version 2. Every later release must open it, so never edit this: add another.
PRAGMA application_id = 1886807924;
PRAGMA user_version = 2;
CREATE TABLE documents (kind TEXT NOT NULL, name TEXT NOT NULL, body TEXT NOT NULL, PRIMARY KEY (kind, name));
CREATE TABLE history (id INTEGER PRIMARY KEY, running INTEGER NOT NULL, time INTEGER NOT NULL, serial TEXT NOT NULL,
                      ac_power INTEGER, energy_today INTEGER, energy_total INTEGER);
CREATE INDEX history_by_inverter ON history (serial, time);
INSERT INTO documents VALUES
('inverter', 'XMU062AA000001', '{"address":"10","bus":"roof","can_limit":true,
  "facts":{"firmware":"V1.00","grid_voltage_max":287500000},"notes":{"power_scale":"0.1"},
  "points":["ac_power","energy_total"],"protocol":"solax","seen":["ac_power"],"unit":7}'),
('counters', 'XMU062AA000001', '{
  "energy_today":{"night_over":true,"offset":100000,"raw":100000,"time":1750000000000,"uncounted":0,"value":200000},
  "energy_total":{"night_over":false,"offset":0,"raw":0,"time":1750000000000,"uncounted":50000,"value":2398300000}}'),
('plant', '', '{"last_output":1750000000000,"settled":true,"today":3000000,"total":5000000000,
  "departures":[{"from":2698000000,"landing":2398000000,"serial":"XMU062AA000001","skipped":-300000000,"time":1750000000000}]}'),
('link', 'XMU062AA000001', '{"link":"asleep","low_output":true,"outshone":600,"silent":7200,"time":1750000000000}'),
('limit', 'XMU062AA000001', '{"enabled":true,"ends":1750000120000,"fallback":80000000,"own":100000000,
  "percent":40000000,"timeout":120,"writes":[1750000000000],"owners":80000000,"written":40000000}'),
('topics', '', '{"discovery_prefix":"ha","gateway":"roof","per_point":true,"prefix":"solar"}'),
('stale_topic', 'solar/old/status', 'true'),
('history_sent', '', '41'),
('forget', 'RETIRED', 'true');
INSERT INTO history VALUES (42, 60, 1750000000, 'XMU062AA000001', 555000000, NULL, 2398300000);
