-- Built in bulk when a run finishes, which is far quicker than keeping them up to date.

CREATE INDEX timeline_by_time ON timeline (t);
CREATE INDEX track_by_civilian ON track (civilian_id);
CREATE INDEX spell_by_civilian ON spell (civilian_id);
CREATE INDEX spell_batch_by_crowd ON spell_batch (crowd_id);
CREATE INDEX dormant_by_crowd ON civilian (crowd_id) WHERE dormant_since IS NOT NULL;
CREATE INDEX event_by_civilian ON event (civilian_id);
