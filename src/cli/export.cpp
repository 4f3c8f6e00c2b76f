#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "store/database.hpp"

namespace throng::cli {

int export_results(const ExportRequest& request) {
  keep_temporary_files_beside(request.output);
  print_warnings(export_run(request));
  return 0;
}

}  // namespace throng::cli
