#include "report/report.hpp"

#include "cli/commands.hpp"

namespace throng::cli {

int report(const ReportArguments& arguments) {
  write_report(arguments.databases, arguments.civilians, arguments.output);
  fmt::print("Wrote {}\n", arguments.output);
  return 0;
}

}  // namespace throng::cli
