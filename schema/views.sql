-- The public views of a run database.

CREATE VIEW outcome AS
SELECT c.id AS civilian_id,
       CASE c.status_code WHEN 1 THEN 'evacuated' WHEN 2 THEN 'injured' ELSE 'inside' END AS status,
       e.name AS exit,
       c.end_time AS time
FROM civilian AS c LEFT JOIN exit AS e ON e.id = c.exit_id;

CREATE VIEW crowd_pose AS
SELECT f.frame AS frame, f.t AS t, r.crowd_id AS crowd_id, r.roll_id AS roll_id, r.shape_id AS shape_id,
       r.x + unicode(substr(r.codes, 18 * (f.frame - r.first_frame) + 1, 3)) - 28672 AS x,
       r.y + unicode(substr(r.codes, 18 * (f.frame - r.first_frame) + 4, 3)) - 28672 AS y,
       unicode(substr(r.codes, 18 * (f.frame - r.first_frame) + 7, 3)) - 28672 AS xx,
       unicode(substr(r.codes, 18 * (f.frame - r.first_frame) + 10, 3)) - 28672 AS xy,
       unicode(substr(r.codes, 18 * (f.frame - r.first_frame) + 13, 3)) - 28672 AS yx,
       unicode(substr(r.codes, 18 * (f.frame - r.first_frame) + 16, 3)) - 28672 AS yy
FROM pose_run AS r
JOIN timeline AS f ON r.id BETWEEN (f.frame / 64) << 32 AND ((f.frame / 64 + 1) << 32) - 1
                  AND f.frame BETWEEN r.first_frame AND r.last_frame;

-- Where each member sits in each shape of a roll, in cm. Empty seats, and those not yet given out, are left out.
CREATE VIEW seat AS
SELECT c.id AS civilian_id, s.roll_id AS roll_id, h.id AS shape_id,
       2 * (unicode(substr(h.places, 4 * (s.first_seat + c.id - s.first_civilian) + 1, 2)) - 1088) AS u,
       2 * (unicode(substr(h.places, 4 * (s.first_seat + c.id - s.first_civilian) + 3, 2)) - 1088) AS v
FROM spell AS s
JOIN civilian AS c ON c.id BETWEEN s.first_civilian AND s.last_civilian AND s.first_civilian BETWEEN c.id - 255 AND c.id
JOIN crowd_shape AS h ON substr(h.places, 4 * (s.first_seat + c.id - s.first_civilian) + 1, 2) > x'C280';

-- A unary + keeps SQLite from searching by that column. Each join has one way to go for a frame, and one for a civilian.
CREATE VIEW trajectory AS
SELECT k.civilian_id AS civilian_id, f.frame AS frame, f.t AS t,
       ((SELECT x_mm FROM origin) + (SELECT quantum_mm FROM origin) * (k.x + k.dx * (f.frame - k.first_frame) / 64
         + coalesce(unicode(substr(k.path, 2 * (f.frame - k.first_frame) + 1, 1)), 32))) / 1000.0 AS x,
       ((SELECT y_mm FROM origin) + (SELECT quantum_mm FROM origin) * (k.y + k.dy * (f.frame - k.first_frame) / 64
         + coalesce(unicode(substr(k.path, 2 * (f.frame - k.first_frame) + 2, 1)), 32))) / 1000.0 AS y,
       CASE WHEN k.crowd_id IS NULL THEN 'free' ELSE 'boundary' END AS state,
       k.crowd_id AS crowd_id
FROM track AS k
JOIN timeline AS f ON k.id BETWEEN (f.frame / 64) << 32 AND ((f.frame / 64 + 1) << 32) - 1
                  AND f.frame BETWEEN k.first_frame AND k.last_frame
UNION ALL
SELECT s.civilian_id, p.frame, p.t,
       (p.x + (p.xx * s.u + p.xy * s.v) / 1000) / 1000.0,
       (p.y + (p.yx * s.u + p.yy * s.v) / 1000) / 1000.0,
       'dormant', p.crowd_id
FROM seat AS s JOIN crowd_pose AS p ON p.roll_id = s.roll_id AND s.shape_id = +p.shape_id;

CREATE VIEW crowd_history AS
SELECT p.crowd_id AS crowd_id, p.frame AS frame, p.t AS t, p.x / 1000.0 AS x, p.y / 1000.0 AS y,
       s.size AS size, s.boundary AS boundary,
       (SELECT 'POLYGON ((' || group_concat(
                 ((p.x + (p.xx * json_extract(value, '$[0]') + p.xy * json_extract(value, '$[1]')) / 1000) / 1000.0) || ' ' ||
                 ((p.y + (p.yx * json_extract(value, '$[0]') + p.yy * json_extract(value, '$[1]')) / 1000) / 1000.0), ', ') || '))'
        FROM json_each(s.hull)) AS hull
FROM crowd_pose AS p
JOIN crowd_shape AS s ON s.id = +p.shape_id;

CREATE VIEW exit_flow AS
SELECT exit, CAST(time + 0.999999 AS INTEGER) AS t, count(*) AS people
FROM outcome WHERE status = 'evacuated' GROUP BY exit, t;

CREATE VIEW evacuation_curve AS
SELECT t, sum(sum(people)) OVER (ORDER BY t) AS evacuated FROM exit_flow GROUP BY t;

CREATE VIEW colony_result AS
SELECT kinds.type AS type, count(*) AS agents, count(c.end_time) AS exited,
       avg(c.end_time) AS mean_exit_time,
       avg(c.end_time - c.start_time) AS mean_travel_time,
       avg(CASE WHEN c.end_time IS NOT NULL THEN a.path_cost END) AS mean_path_cost
FROM (SELECT 'all' AS type UNION ALL SELECT 'collaborator' UNION ALL SELECT 'defector') AS kinds
JOIN colony_agent AS a ON kinds.type IN ('all', a.type)
JOIN civilian AS c ON c.id = a.civilian_id
GROUP BY kinds.type;

-- JuPedSim's format, version 2, for PedPy. Bodies are discs, so they have no orientation. PedPy takes the rows in the
-- order that they come. SQLite applies a condition on frame or id before it sorts, so those still use indexes.
CREATE VIEW trajectory_data AS
SELECT frame, civilian_id AS id, x AS pos_x, y AS pos_y, 0.0 AS ori_x, 0.0 AS ori_y FROM trajectory
ORDER BY frame, civilian_id;

CREATE VIEW frame_data AS
SELECT frame, (SELECT hash FROM geometry) AS geometry_hash FROM timeline;
