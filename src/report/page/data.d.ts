// The data that report/report.cpp writes into the page. Lengths are metres from the corner of `box`.

type Seconds = number | null;

interface Summary {
  mode: string;
  finished: boolean;
  civilians: number;
  evacuated: number;
  injured: number;
  inside: number;
  unplaced: number;
  t50: Seconds;
  t90: Seconds;
  t95: Seconds;
  last_out: Seconds;
  exits: Record<string, number>;
  remaining_at: { x: number; y: number; people: number; level?: string }[];
  simulated_s: number;
  wall_s: number;
  cpu_s: number;
  /** Against the first run of the page, as shares. */
  person_error_median: number | null;
  person_error_p90: number | null;
  peak_density_error: number | null;
  peak_rss_bytes: number;
  awake_share: number;
  attribution?: string;
}

interface Replay {
  /** Id, first step, number of steps, status, exit, time. */
  people: [number, number, number, string, string, number][];
  positions: string;
  states: string;
  /** Empty if there is one level. */
  levels: string;
  /** By the level of each car: its height at each step. */
  lifts: Record<number, number[]>;
  hulls: string[];
  steps: number;
  stepSeconds: number;
  unit: number;
  frameStride: number;
  civilianStride: number;
  crowdStride: number;
}

interface Level {
  name: string;
  kind: string;
  elevation: number;
  rise: number;
  /** The floor whose ground holds this flight. */
  part_of: string | null;
  ground: number[][];
  exits: number[][];
  /** How many start on it, the most at once, and when the last was counted there. */
  people: number;
  most: number;
  last: Seconds;
}

interface Run {
  name: string;
  summary: Summary;
  metadata: Record<string, string>;
  /** West, south, width, height. */
  box: number[];
  levels: Level[];
  levelCounts: Series[];
  curve: Series[];
  exitFlows: Series[];
  lineFlows: Series[];
  areaDensities: Series[];
  jams: ({ level: string } & Record<"rank" | "x" | "y" | "start_time" | "duration" | "peak_people" | "peak_density" | "person_seconds", number>)[];
  events: { t: number; kind: string; detail: string }[];
  colony: { type: string; agents: number; exited: number; mean_exit_time: number; mean_path_cost: number }[];
  /** Six numbers to a cell: column, row, peak density in hundredths, seconds at level F, peak pressure in thousandths, level. */
  density: { size: number; corner: number[]; cells: number[] };
  /** The worst cell, if pressure was recorded. */
  peakPressure: ({ level: string } & Record<"x" | "y" | "peak_pressure" | "peak_time", number>)[];
  replay: Replay | null;
}

interface Sweep {
  metadata: Record<string, string>;
  summary: (Record<"setting" | "runs" | "failed" | "cut_short", number> &
    Record<"mean" | "ci_low" | "ci_high" | "p95", Seconds> & { measure: string; label: string })[];
  times: { setting: number; time: number }[];
  failures: { setting: number; seed: number; error: string }[];
}
