#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "cli/placements.hpp"
#include "model/legs.hpp"
#include "model/spelt_lanes.hpp"

namespace echelon::cli {

ExitStatus convert_command(const Words& words) {
  Arguments arguments("convert", {"INSTANCE"},
                      "Writes a benchmark file, a folder of tables or a workbook as clean tables, or as one workbook.");
  arguments.add(output_options("DIR_OR_XLSX", "a new folder, or a new file whose name ends in .xlsx (required)"));
  po::options_description freight("Freight", kHelpWidth);
  freight.add_options()(
      "rated-lanes", "write a lane from each origin to each customer, in place of the tariffs or rates that price it");
  arguments.add(freight);
  arguments.add(placement_options());
  arguments.add(input_options());
  if (!arguments.parse(words)) return kDone;
  const std::string out = arguments.required("out");
  Console console(arguments.flag("quiet"));
  Inputs inputs(arguments, console);
  Network network = read_with_placements(arguments, inputs.reading(arguments.operands()[0]));
  for (const LegKind leg : kLastLegs) {
    if (arguments.flag("rated-lanes")) network = with_lanes_spelt_out(std::move(network), leg);
  }
  write_network(network, out);
  print_field("tables", out);
  return kDone;
}

}  // namespace echelon::cli
