// Each behaviour against the same scenario without it, in every mode that has a force law.
#include <catch2/catch.hpp>

#include "base/text.hpp"
#include "support/trial.hpp"

namespace throng::test {
namespace {

Mode any_mode() { return GENERATE(Mode::micro, Mode::paged, Mode::macro_micro); }

Inputs with(const std::string& name, std::vector<std::string> overrides = {}) {
  return example("behaviour/" + name, std::move(overrides));
}

/// The scenario, with its text cut off from this point.
Inputs without(const std::string& name, const std::string& from) {
  Inputs inputs = Document(with(name)).inputs();
  std::string& text = inputs.files[inputs.scenario_file];
  REQUIRE(text.rfind(from) != std::string::npos);
  text.erase(text.find(from));
  return inputs;
}

double people_with(const Trial& trial, const std::string& condition) {
  return trial.number("SELECT count(DISTINCT civilian_id) FROM event WHERE " + condition);
}

/// Of 150 who are free to choose. Both exits pass 2.2 persons/s, and the walk to the east one is 22 s longer.
const Approx west_if_free = Approx(100).margin(10);

}  // namespace

TEST_CASE("People use the exits that they know", "[behaviour]") {
  const Mode mode = any_mode();
  CHECK(Trial(with("knowledge"), mode).at_exit("east") == 150);
  CHECK(Trial(without("knowledge", "knows"), mode).at_exit("west") == west_if_free);
}

TEST_CASE("Landmarks are visited in order", "[behaviour]") {
  const Mode mode = any_mode();
  const Trial trial(with("landmarks"), mode);
  CHECK(trial.at_exit("east") == 150);
  CHECK(people_with(trial, "kind = 'landmark' AND detail = '2'") == 150);
  CHECK(trial.number("SELECT count(DISTINCT civilian_id) FROM trajectory WHERE abs(x - 50) < 6 AND y < 8") == 150);
  CHECK(Trial(without("landmarks", "landmarks ="), mode).at_exit("west") == west_if_free);
}

TEST_CASE("Strangers find an exit by searching, and sooner by following", "[behaviour]") {
  const Mode mode = any_mode();
  // Not their time out: followers all queue at the locals' exit, while searchers spread over both.
  const std::string until_found =
      "SELECT avg(t) FROM (SELECT min(t) AS t FROM event WHERE kind = 'learnt' GROUP BY civilian_id)";
  double exploring = 0;
  double following = 0;
  for (int seed = 1; seed <= 6; ++seed) {  // explorers' luck varies by a tenth from seed to seed
    const std::string seeding = fmt::format("simulation.seed={}", seed);
    const Trial alone(with("strangers", {seeding, "population.locals.count=0"}), mode);
    CHECK(alone.summary.evacuated == 150);
    exploring += alone.number(until_found);
    following += Trial(with("strangers", {seeding}), mode).number(until_found);
  }
  CHECK(following < 0.9 * exploring);
}

TEST_CASE("Knowledge passes between people, but not through walls", "[behaviour]") {
  const Mode mode = any_mode();
  const Trial trial(with("communication"), mode);
  CHECK(trial.at_exit("west") > 75);
  CHECK(people_with(trial, "kind = 'learnt'") == 150);
  CHECK(Trial(without("communication", "[behaviour]"), mode).at_exit("west") == 3);
  const Trial walled(with("communication",
                          {"geometry.obstacles=" + box(19.9, 0, 20, 20), "population.2.area=" + box(18, 0, 19.5, 20)}),
                     mode);
  CHECK(people_with(walled, "kind = 'learnt'") == 0);
}

TEST_CASE("Knowledge passes through a crowd to its dormant members", "[behaviour]") {
  const Trial trial(with("communication", {"population.1.count=900", "population.2.exit=west",
                                           "population.2.area=" + box(55, 0, 60, 20)}),
                    Mode::macro_micro);
  CHECK(people_with(trial, "detail = 'west (crowd)'") > 100);
  CHECK(people_with(trial, "kind = 'learnt'") == 900);
}

TEST_CASE("A rescuer informs people and leads them out", "[behaviour]") {
  const Mode mode = any_mode();
  const Trial trial(with("rescuer"), mode);
  CHECK(trial.at_exit("west") > 140);
  CHECK(people_with(trial, "kind = 'led'") > 140);
  CHECK(trial.number("SELECT min(x) FROM rescuer_track") < 0);
  CHECK(Trial(without("rescuer", "[[rescuer]]"), mode).at_exit("west") == 0);
}

TEST_CASE("A sustained crush injures people, who then lie where they fell", "[behaviour]") {
  const Mode mode = any_mode();
  const Trial trial(with("crush"), mode);
  CHECK(trial.summary.injured > 20);
  CHECK(people_with(trial, "kind = 'injured' AND detail = 'crush'") == trial.summary.injured);
  CHECK(trial.number("SELECT max(abs(x - x_rel) + abs(y - y_rel)) FROM trajectory JOIN civilian ON id = civilian_id "
                     "WHERE status_code = 2 AND t >= end_time") < 0.03);
  CHECK(Trial(without("crush", "[injury]"), mode).summary.evacuated == 1000);
}

TEST_CASE("Routes respond to exits and barriers that close and open", "[behaviour]") {
  const Mode mode = GENERATE(Mode::micro, Mode::paged, Mode::macro_micro, Mode::ca);
  const Trial trial(with("events"), mode);
  CHECK(trial.at_exit("east") == 150);
  const std::string behind_shutter = "civilian_id IN (SELECT civilian_id FROM trajectory WHERE t = 10 AND x < 50)";
  const double behind = trial.number("SELECT count(*) FROM outcome WHERE " + behind_shutter);
  CHECK(behind > 140);
  CHECK(trial.number("SELECT count(DISTINCT civilian_id) FROM trajectory WHERE abs(x - 50) < 1.5 AND y > 15 AND " +
                     behind_shutter) == behind);
  CHECK(trial.rows("SELECT kind, detail FROM event WHERE t = 10") == "closed|west\nclosed|shutter\n");
  const Trial shut_in(with("events", {"barrier.area=" + box(50, 0, 50.2, 20)}), mode);
  CHECK(shut_in.summary.evacuated == 150);
  CHECK(shut_in.number("SELECT min(time) FROM outcome WHERE " + behind_shutter) > 210);
  CHECK(Trial(without("events", "[[barrier]]"), mode).at_exit("west") ==
        (mode == Mode::ca ? Approx(150) : west_if_free));
}

TEST_CASE("A source releases people at its rate", "[behaviour]") {
  const Trial trial(with("source"), any_mode());
  CHECK(trial.summary.evacuated == 120);
  CHECK(trial.number("SELECT inside FROM timeline WHERE t = 9") == 0);
  CHECK(trial.number("SELECT inside + evacuated FROM timeline WHERE t = 40") == Approx(60).margin(2));
}

TEST_CASE("Ranked choice puts conditions first, then familiarity, then sight", "[behaviour]") {
  const Mode mode = any_mode();
  CHECK(Trial(with("ranked-choice"), mode).at_exit("east") == 150);
  CHECK(Trial(with("ranked-choice", {"population.choice=quickest"}), mode).at_exit("west") > 100);
  const std::string in_sight_of_west = "population.area=" + box(20, 8, 35, 12);
  CHECK(Trial(with("ranked-choice", {in_sight_of_west, "hazard.area=" + box(78, 0, 83, 20), "hazard.smoke=0.5"}), mode)
            .at_exit("west") == 150);
}

TEST_CASE("Smoke turns people away, and slows those who must pass it", "[behaviour]") {
  const Mode mode = any_mode();
  const std::string name = GENERATE("smoke", "smoke-grid");
  CHECK(Trial(with(name), mode).at_exit("east") > 120);
  CHECK(Trial(without(name, "[[hazard]]"), mode).at_exit("west") == west_if_free);
  const Trial alone(with("smoke", {"population.count=1", "population.speed=1", "population.exit=west"}), mode);
  CHECK(alone.number("SELECT (max(x) - min(x)) / (max(t) - min(t)) FROM trajectory WHERE x BETWEEN 2 AND 12") ==
        Approx(1 - 4 * 0.057 / 0.706).epsilon(0.02));
}

TEST_CASE("A dose of 1 incapacitates, at the time that the formula gives", "[behaviour]") {
  // Per minute: 2.7641667e-5 * 5000^1.036 * exp(0.1903 * 4 + 2.0004) / 7.1 + 1 / exp(8.13 - 0.54 * (20.9 - 12))
  //           = 0.18780 * 2.2290 + 0.036009 = 0.45462, so 131.98 s.
  const Trial trial(with("smoke", {"population.delay=500", "hazard.area=" + box(0, 0, 80, 20), "hazard.times=[20, 30]",
                                   "hazard.co=5000", "hazard.co2=4", "hazard.o2=12"}),
                    any_mode());
  CHECK(trial.summary.injured == 150);
  CHECK(trial.number("SELECT max(abs(time - 20 - 131.98)) FROM outcome") <= 0.55);
}

TEST_CASE("Behaviour comes through a resume unchanged", "[behaviour]") {
  const Mode mode = any_mode();
  const std::string name =
      GENERATE("landmarks", "strangers", "communication", "rescuer", "crush", "events", "ranked-choice", "smoke-grid");
  CAPTURE(name);
  const Inputs inputs = with(name, {"simulation.max_time=45", "population.1.count=500", "injury.duration=5"});
  CHECK(Trial(inputs, {.mode = mode, .threads = 1}, 17).fingerprint() == Trial(inputs, mode).fingerprint());
}

}  // namespace throng::test
