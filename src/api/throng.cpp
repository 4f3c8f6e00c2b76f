#include "throng/throng.hpp"

#include "run/run.hpp"
#include "scenario/section.hpp"

namespace throng {

struct Simulation::State {
  Warnings warnings;
  std::unique_ptr<Run> run;
  bool is_finished = false;
};

Simulation::Simulation(const std::string& scenario_file, const Options& options) : state_(std::make_unique<State>()) {
  RunOptions chosen{.output = options.output, .replace = options.replace_output, .threads = options.threads};
  if (!options.mode.empty())
    chosen.mode = static_cast<Mode>(index_of_word(options.mode, mode_names(), "mode", {"Options::mode"}));
  state_->run = Run::start({scenario_file, options.overrides}, chosen, state_->warnings);
}

Simulation::~Simulation() = default;
Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;

bool Simulation::step() {
  Run& run = *state_->run;
  if (!run.is_over()) run.step();
  if (run.is_over() && !std::exchange(state_->is_finished, true)) run.finish();
  return !state_->is_finished;
}

double Simulation::time() const { return state_->run->progress().time; }

std::vector<Position> Simulation::positions() const {
  std::vector<Position> all;
  if (state_->is_finished) return all;
  for (const Point p : state_->run->positions()) all.push_back({p.x, p.y});
  return all;
}

Results Simulation::results() const {
  const Summary s = state_->run->summary();
  return {s.civilians, s.evacuated, s.injured, s.inside, s.t50, s.t90, s.t95, s.last_out, to_json(s)};
}

const std::vector<std::string>& Simulation::warnings() const { return state_->warnings; }

}  // namespace throng
