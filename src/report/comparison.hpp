#pragma once

#include <nlohmann/json.hpp>
#include <string>

#include "store/agreement.hpp"

namespace throng {

/// Adds to a run's summary how far it strays from a reference run. A figure that does not apply is null.
inline void add_errors(nlohmann::ordered_json& summary, const std::string& reference, const std::string& run) {
  const Agreement agreement = reference == run ? Agreement{} : agreement_of(reference, run);
  const auto or_null = [](std::optional<double> share) { return share ? nlohmann::ordered_json(*share) : nullptr; };
  summary["person_error_median"] = or_null(agreement.person_median);
  summary["person_error_p90"] = or_null(agreement.person_p90);
  summary["peak_density_error"] = or_null(agreement.peak_density);
}

}  // namespace throng
