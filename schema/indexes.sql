-- Built in bulk when a run finishes, which is far quicker than keeping them up to date.

CREATE INDEX timeline_by_time ON timeline (t);
CREATE INDEX track_by_civilian ON track (civilian_id);
CREATE INDEX spell_by_civilian ON spell (civilian_id);
CREATE INDEX spell_batch_by_crowd ON spell_batch (crowd_id);
CREATE INDEX dormant_by_crowd ON civilian (crowd_id) WHERE dormant_since IS NOT NULL;
CREATE INDEX event_by_civilian ON event (civilian_id);

DROP VIEW still_dormant;
CREATE VIEW still_dormant AS
SELECT c.id AS civilian_id, c.x_rel AS x_rel, c.y_rel AS y_rel, p.*
FROM civilian AS c JOIN crowd_pose AS p ON p.frame >= c.dormant_since AND p.crowd_id = c.crowd_id;
