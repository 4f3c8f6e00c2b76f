-- The public views of a run database.

CREATE VIEW outcome AS
SELECT c.id AS civilian_id,
       CASE c.status_code WHEN 1 THEN 'evacuated' WHEN 2 THEN 'injured' ELSE 'inside' END AS status,
       e.name AS exit,
       c.end_time AS time
FROM civilian AS c LEFT JOIN exit AS e ON e.id = c.exit_id;

CREATE VIEW crowd_pose AS
SELECT f.frame AS frame, f.t AS t, b.crowd_id AS crowd_id, p.x AS x, p.y AS y,
       p.xx AS xx, p.xy AS xy, p.yx AS yx, p.yy AS yy, p.shape_id AS shape_id
FROM timeline AS f
JOIN pose_batch AS b ON b.block = f.frame / 16 AND f.frame BETWEEN +b.first_frame AND +b.last_frame
JOIN pose AS p ON p.id = b.first_pose + f.frame - b.first_frame;

-- Spells that have not ended, frame by frame. With no index yet, civilian must come first, or it would be scanned once
-- for each crowd. indexes.sql replaces this view.
CREATE VIEW still_dormant AS
SELECT c.id AS civilian_id, c.x_rel AS x_rel, c.y_rel AS y_rel, p.*
FROM civilian AS c CROSS JOIN crowd_pose AS p ON p.frame >= c.dormant_since AND p.crowd_id = c.crowd_id;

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
       ((SELECT x_mm FROM origin) + p.x + (p.xx * s.x_cm + p.xy * s.y_cm) / 10000) / 1000.0,
       ((SELECT y_mm FROM origin) + p.y + (p.yx * s.x_cm + p.yy * s.y_cm) / 10000) / 1000.0,
       'dormant', g.crowd_id
FROM spell AS s
JOIN spell_batch AS g ON g.id = +s.batch_id AND s.id BETWEEN g.first_spell AND g.last_spell
JOIN crowd_pose AS p ON p.crowd_id = g.crowd_id AND p.frame BETWEEN s.first_frame AND s.last_frame
                    AND +p.frame BETWEEN +g.first_frame AND +g.last_frame
UNION ALL
SELECT civilian_id, frame, t,
       ((SELECT x_mm FROM origin) + x + CAST(xx * x_rel + xy * y_rel AS INTEGER) / 100) / 1000.0,
       ((SELECT y_mm FROM origin) + y + CAST(yx * x_rel + yy * y_rel AS INTEGER) / 100) / 1000.0,
       'dormant', crowd_id
FROM still_dormant;

CREATE VIEW crowd_history AS
SELECT p.crowd_id AS crowd_id, p.frame AS frame, p.t AS t,
       (o.x_mm + p.x + (p.xx * s.x_cm + p.xy * s.y_cm) / 10000) / 1000.0 AS x,
       (o.y_mm + p.y + (p.yx * s.x_cm + p.yy * s.y_cm) / 10000) / 1000.0 AS y,
       s.size AS size, s.boundary AS boundary,
       (SELECT 'POLYGON ((' || group_concat(
                 ((o.x_mm + p.x + (p.xx * json_extract(value, '$[0]') + p.xy * json_extract(value, '$[1]')) / 10000) / 1000.0) || ' ' ||
                 ((o.y_mm + p.y + (p.yx * json_extract(value, '$[0]') + p.yy * json_extract(value, '$[1]')) / 10000) / 1000.0), ', ') || '))'
        FROM json_each(s.hull)) AS hull
FROM crowd_pose AS p
JOIN crowd_shape AS s ON s.id = p.shape_id
CROSS JOIN origin AS o;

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
