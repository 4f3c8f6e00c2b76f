-- Built in bulk when a run finishes, which is far quicker than keeping them up to date.

CREATE INDEX timeline_by_time ON timeline (t);
CREATE INDEX track_by_civilian ON track (civilian_id);
CREATE INDEX spell_by_civilian ON spell (first_civilian, last_civilian);
CREATE INDEX pose_run_by_roll ON pose_run (roll_id);
CREATE INDEX event_by_civilian ON event (civilian_id);
