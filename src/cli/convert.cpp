#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/placements.hpp"

namespace echelon::cli {

ExitStatus convert_command(const Words& words) {
  Arguments arguments("convert", {"INSTANCE"},
                      "Writes a benchmark file, a folder of tables or a workbook as clean tables, or as one workbook.");
  arguments.add(output_options("DIR_OR_XLSX", "a new folder, or a new file whose name ends in .xlsx (required)"));
  arguments.add(placement_options());
  arguments.add(input_options());
  if (!arguments.parse(words)) return kDone;
  const std::string out = arguments.required("out");
  Console console(arguments.flag("quiet"));
  Inputs inputs(arguments, console);
  write_network(read_with_placements(arguments, inputs.reading(arguments.operands()[0])), out);
  print_field("tables", out);
  return kDone;
}

}  // namespace echelon::cli
