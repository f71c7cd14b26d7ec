#include "cli/placements.hpp"

#include <filesystem>
#include <string>
#include <vector>

#include "cli/options.hpp"
#include "echelon/error.hpp"
#include "files/table/table_writer.hpp"
#include "model/basics.hpp"

namespace echelon::cli {
namespace {

void write_placements(const std::vector<Placement>& all, const std::filesystem::path& file) {
  const auto rows = [&](const RowSink& sink) {
    for (const Placement& one : all) {
      const Location at = one.location.value_or(Location{kInfinity, kInfinity});
      sink({one.table, one.site, one.placed_by, one.place, at.latitude, at.longitude, one.postcode, one.city,
            one.region, one.country, one.remark});
    }
  };
  StagedFiles files;
  stage_csv({file.stem().string(),
             {"table", "site", "placed_by", "place", "latitude", "longitude", "postcode", "city", "region", "country",
              "remark"},
             rows},
            file.parent_path(), files);
  files.commit();
}

}  // namespace

po::options_description placement_options() {
  po::options_description group("Review", kHelpWidth);
  group.add_options()("placements", takes<std::string>("FILE.csv"),
                      "write how each site was placed, or why it was not");
  return group;
}

Network read_with_placements(const Arguments& arguments, ReadOptions options) {
  const std::string& instance = arguments.operands()[0];
  const std::filesystem::path file = arguments.get<std::string>("placements").value_or("");
  if (file.empty()) return read_network(instance, options);
  if (file.extension() != ".csv") throw InputError("--placements: the file's name must end in .csv");
  require_replaceable(file, "table,site,placed_by,");
  std::vector<Placement> all;
  options.on_placement = [&](const Placement& one) { all.push_back(one); };
  try {
    Network network = read_network(instance, options);
    write_placements(all, file);
    return network;
  } catch (const InputError&) {
    if (!all.empty()) write_placements(all, file);
    throw;
  }
}

}  // namespace echelon::cli
