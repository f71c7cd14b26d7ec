#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "cli/options.hpp"
#include "files/io/mps.hpp"

namespace echelon::cli {

ExitStatus export_command(const Words& words) {
  Arguments arguments("export", {"INSTANCE"},
                      "Writes the whole model, in its strong form, as a free-format MPS file for any MIP solver.");
  arguments.add(output_options("MODEL.mps", "the file to write (required)"));
  arguments.add(input_options());
  if (!arguments.parse(words)) return kDone;
  const std::string out = arguments.required("out");
  require_replaceable(out, kMpsName);
  Console console(arguments.flag("quiet"));
  const std::string caveat = write_mps(Inputs(arguments, console).instance(arguments.operands()[0]), out);
  print_field("model", out);
  if (!caveat.empty()) print_field("note", caveat);
  return kDone;
}

}  // namespace echelon::cli
