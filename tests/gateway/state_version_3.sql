-- What a state file of version 3 adds. Every later release must open it, so never edit this: add another.
PRAGMA application_id = 1886807924;
PRAGMA user_version = 3;
CREATE TABLE documents (kind TEXT NOT NULL, name TEXT NOT NULL, body TEXT NOT NULL, PRIMARY KEY (kind, name));
CREATE TABLE history (id INTEGER PRIMARY KEY, running INTEGER NOT NULL, time INTEGER NOT NULL, serial TEXT NOT NULL,
                      ac_power INTEGER, energy_today INTEGER, energy_total INTEGER, energy_imported INTEGER,
                      energy_exported INTEGER, grid_power INTEGER, load_power INTEGER);
CREATE INDEX history_by_inverter ON history (serial, time);
CREATE TABLE days (serial TEXT NOT NULL, day INTEGER NOT NULL, counter INTEGER NOT NULL, energy INTEGER NOT NULL,
                   partial INTEGER NOT NULL, unplaced INTEGER NOT NULL, since INTEGER NOT NULL,
                   PRIMARY KEY (serial, day, counter)) WITHOUT ROWID;
CREATE TABLE events (id INTEGER PRIMARY KEY, time INTEGER NOT NULL, serial TEXT NOT NULL, event TEXT NOT NULL,
                     detail TEXT NOT NULL);
INSERT INTO documents VALUES
('lone_plant', '', 'true'),
('troubles', 'XMU062AA000001', '{"faults":["isolation"],"low":[2],"silence":"lost"}'),
('yield', 'XMU062AA000001',
 '[{"beside":{"B":{"light":[486110,480000,0],"run":[486080,9,4,15360,2500,0,true],"usual":[[486108,2800,5000,625]]}},"best":1400}]'),
('booking', '', '{"marks":[["XMU062AA000001",0,2398300000,1750000000000,1749999000000,1400000000]],"sample":42}');
INSERT INTO history VALUES (42, 60, 1750000000, 'XMU062AA000001', 555000000, NULL, 2398300000, NULL, NULL, NULL, NULL);
INSERT INTO days VALUES ('XMU062AA000001', 20253, 0, 7500000, 1, 0, 20253), ('XMU062AA000001', 20254, 0, 2000000, 1, 3000000, 20253);
INSERT INTO events VALUES (1, 1750000000, 'XMU062AA000001', 'fault', 'isolation');
