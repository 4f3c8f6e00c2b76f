-- The tables of a run database. docs/schema.md describes the public ones.

CREATE TABLE metadata (key TEXT PRIMARY KEY, value TEXT);
CREATE TABLE geometry (hash INTEGER PRIMARY KEY, wkt TEXT NOT NULL);
CREATE TABLE exit (id INTEGER PRIMARY KEY, name TEXT NOT NULL, wkt TEXT);

-- Floors, flights and lift cars. 0 is the ground, which has no wkt of its own if it is the only one. On a flight, the
-- distance from the foot is foot_x * x + foot_y * y + foot_c, and that from the head likewise.
CREATE TABLE storey (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  kind TEXT NOT NULL,
  elevation REAL NOT NULL,
  wkt TEXT,
  rise REAL NOT NULL,
  sheet_id INTEGER NOT NULL,  -- its own id, or that of the floor whose ground holds it
  foot_x REAL NOT NULL,
  foot_y REAL NOT NULL,
  foot_c REAL NOT NULL,
  head_x REAL NOT NULL,
  head_y REAL NOT NULL,
  head_c REAL NOT NULL
);
-- These two have no row for what is simply on the ground.
CREATE TABLE exit_part (exit_id INTEGER NOT NULL, level_id INTEGER NOT NULL, wkt TEXT NOT NULL);
CREATE TABLE start_level (civilian_id INTEGER PRIMARY KEY, level_id INTEGER NOT NULL);
CREATE TABLE head_count (level_id INTEGER NOT NULL, t REAL NOT NULL, people INTEGER NOT NULL);
CREATE TABLE lift_step (
  level_id INTEGER NOT NULL,
  frame INTEGER NOT NULL,
  z REAL NOT NULL,
  people INTEGER NOT NULL,
  PRIMARY KEY (frame, level_id)
) WITHOUT ROWID;

CREATE TABLE population (id INTEGER PRIMARY KEY, name TEXT NOT NULL, count INTEGER NOT NULL);

-- The paper's tuple, with each person's traits and outcome.
CREATE TABLE civilian (
  id INTEGER PRIMARY KEY,
  x_init REAL,
  y_init REAL,
  x_rel REAL,             -- in the crowd's frame; with no crowd, the position itself
  y_rel REAL,
  crowd_id INTEGER,
  is_boundary INTEGER NOT NULL,
  dormant_since INTEGER,  -- a frame; NULL when awake
  dose REAL,
  status_code INTEGER NOT NULL,  -- 0 inside, 1 evacuated, 2 injured
  exit_id INTEGER,
  end_time REAL,
  population_id INTEGER,
  speed REAL,
  radius REAL,
  mass REAL,
  start_time REAL
);

CREATE TABLE timeline (
  frame INTEGER PRIMARY KEY,
  t REAL NOT NULL,
  inside INTEGER NOT NULL,
  evacuated INTEGER NOT NULL,
  injured INTEGER NOT NULL,
  awake INTEGER NOT NULL,
  boundary INTEGER NOT NULL,
  crowds INTEGER NOT NULL
);

CREATE TABLE event (t REAL NOT NULL, kind TEXT NOT NULL, civilian_id INTEGER, detail TEXT);
CREATE TABLE rescuer_step (
  rescuer TEXT NOT NULL,
  frame INTEGER NOT NULL,
  t REAL NOT NULL,
  x REAL NOT NULL,
  y REAL NOT NULL,
  level_id INTEGER NOT NULL
);

-- Stored positions are whole millimetres, or quanta, from this origin.
CREATE TABLE origin (x_mm INTEGER NOT NULL, y_mm INTEGER NOT NULL, quantum_mm INTEGER NOT NULL);

-- A run of an awake civilian's positions in plan, on one level and within one block of 64 frames. In quanta, at the run's k-th frame:
--   x + dx * k / 64 + the code point of character 2k + 1 of path, or 32 past its end; y likewise with 2k + 2.
CREATE TABLE track (
  id INTEGER PRIMARY KEY,  -- id >> 32 is the block
  civilian_id INTEGER NOT NULL,
  first_frame INTEGER NOT NULL,
  last_frame INTEGER NOT NULL,
  crowd_id INTEGER,
  x INTEGER NOT NULL,
  y INTEGER NOT NULL,
  dx INTEGER NOT NULL,
  dy INTEGER NOT NULL,
  path TEXT NOT NULL,
  level_id INTEGER NOT NULL
);

-- A crowd's dormant members have numbered seats on a roll. These civilians have consecutive ids, and consecutive seats.
CREATE TABLE spell (
  roll_id INTEGER NOT NULL,
  first_seat INTEGER NOT NULL,
  first_civilian INTEGER NOT NULL,
  last_civilian INTEGER NOT NULL,  -- less than 256 beyond the first
  PRIMARY KEY (roll_id, first_seat)
) WITHOUT ROWID;

-- A crowd as one revision left it, in its own frame. The hull is a closed ring, as JSON, in cm. Each seat has two codes
-- of two bytes in places: u and v, in steps of 2 cm, plus 1088. A code is a character of UTF-8. An empty seat has 128.
CREATE TABLE crowd_shape (
  id INTEGER PRIMARY KEY,
  size INTEGER NOT NULL,
  boundary INTEGER NOT NULL,
  hull TEXT NOT NULL,
  places BLOB NOT NULL
);

-- The frame of a crowd with one shape, at consecutive frames within one block of 64. Each has six codes of three bytes:
-- dx, dy, xx, xy, yx and yy, plus 28672. In mm of the site's coordinates, the place (u, v) cm is at
--   (x + dx + (xx u + xy v) / 1000, y + dy + (yx u + yy v) / 1000).
CREATE TABLE pose_run (
  id INTEGER PRIMARY KEY,  -- id >> 32 is the block
  crowd_id INTEGER NOT NULL,
  roll_id INTEGER NOT NULL,
  shape_id INTEGER NOT NULL,
  first_frame INTEGER NOT NULL,
  last_frame INTEGER NOT NULL,
  x INTEGER NOT NULL,
  y INTEGER NOT NULL,
  codes BLOB NOT NULL,
  level_id INTEGER NOT NULL
);

CREATE TABLE crowd_event (t REAL NOT NULL, kind TEXT NOT NULL, crowd_id INTEGER NOT NULL, other_id INTEGER, people INTEGER NOT NULL);

CREATE TABLE line_flow (line TEXT NOT NULL, t REAL NOT NULL, forward INTEGER NOT NULL, backward INTEGER NOT NULL);
CREATE TABLE area_density (area TEXT NOT NULL, t REAL NOT NULL, people INTEGER NOT NULL, density REAL NOT NULL);

CREATE TABLE cell_density (
  x REAL NOT NULL,
  y REAL NOT NULL,
  size REAL NOT NULL,
  ground_area REAL NOT NULL,
  peak_density REAL NOT NULL,
  peak_time REAL NOT NULL,
  los_a REAL NOT NULL,
  los_b REAL NOT NULL,
  los_c REAL NOT NULL,
  los_d REAL NOT NULL,
  los_e REAL NOT NULL,
  los_f REAL NOT NULL,
  level_id INTEGER NOT NULL
);

CREATE TABLE cell_pressure (
  x REAL NOT NULL,
  y REAL NOT NULL,
  size REAL NOT NULL,
  peak_pressure REAL NOT NULL,
  peak_time REAL NOT NULL,
  level_id INTEGER NOT NULL
);

CREATE TABLE ranked_jam (
  rank INTEGER PRIMARY KEY,
  x REAL NOT NULL,
  y REAL NOT NULL,
  start_time REAL NOT NULL,
  duration REAL NOT NULL,
  peak_people INTEGER NOT NULL,
  peak_density REAL NOT NULL,
  person_seconds REAL NOT NULL,
  x_min REAL NOT NULL,
  y_min REAL NOT NULL,
  x_max REAL NOT NULL,
  y_max REAL NOT NULL,
  level_id INTEGER NOT NULL
);

-- Colony mode only.
CREATE TABLE colony_agent (civilian_id INTEGER PRIMARY KEY, type TEXT NOT NULL, group_number INTEGER NOT NULL, path_cost REAL NOT NULL);
CREATE TABLE colony_edge (source TEXT NOT NULL, target TEXT NOT NULL, weight REAL NOT NULL, trace REAL NOT NULL, is_damaged INTEGER NOT NULL);

-- What a run in progress needs to go on. Both are emptied when it finishes.
CREATE TABLE input (position INTEGER PRIMARY KEY, kind TEXT NOT NULL, name TEXT NOT NULL, content BLOB);
CREATE TABLE checkpoint (piece INTEGER PRIMARY KEY, data BLOB NOT NULL);
