#include "cli/commands.hpp"
#include "cli/terminal.hpp"

namespace throng::cli {

int export_results(const ExportRequest& request) {
  print_warnings(export_run(request));
  return 0;
}

}  // namespace throng::cli
