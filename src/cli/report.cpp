#include "report/report.hpp"

#include "cli/commands.hpp"
#include "store/database.hpp"

namespace throng::cli {

int report(const ReportArguments& arguments) {
  keep_temporary_files_beside(arguments.output);
  write_report(arguments.databases, arguments.civilians, arguments.output);
  fmt::print("Wrote {}\n", arguments.output);
  return 0;
}

}  // namespace throng::cli
