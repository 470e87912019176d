CREATE TABLE rows (
    id INTEGER PRIMARY KEY,
    sign TEXT, kind TEXT NOT NULL, who TEXT, source TEXT, status TEXT, what TEXT
);
CREATE INDEX by_sign ON rows (sign);
INSERT INTO rows VALUES (1798153200000000, 'gate', 'relay', '관리실', 'HTTP 127.0.0.1', 'ok', 'pulse_1: 1 s');
PRAGMA user_version = 1;
