#include "app/run/stored_runs.hpp"

#include <algorithm>
#include <string>

#include "echelon/error.hpp"
#include "echelon/io.hpp"
#include "model/changes.hpp"
#include "model/flow_limits.hpp"

namespace echelon {
namespace {

bool depends_on_ties(const Network& network) {
  const auto names_last_mode = [](const FlowLimit& limit) {
    return ends_at_customers(limit.leg) && limit.mode != kAbsent;
  };
  return !std::ranges::is_sorted(network.modes) && std::ranges::any_of(all_flow_limits(network), names_last_mode);
}

Network without_existing_dcs(Network network) {
  for (Dc& dc : network.dcs) {
    dc.existing = false;
    dc.existing_size = kAbsent;
  }
  return network;
}

Fingerprint fingerprint_in(const Json& summary) {
  constexpr int kHexadecimal = 16;
  Fingerprint hashes;
  for (const auto& table : summary.at("instance").at("fingerprint").items())
    hashes.emplace_back(table.key(), std::strtoull(table.value().get<std::string>().c_str(), nullptr, kHexadecimal));
  return hashes;
}

bool holds_for_tables(const Json& summary, const std::filesystem::path& instance) try {
  return validity_for(read_network(instance), summary["format_version"], fingerprint_in(summary)) == Validity::kWhole;
} catch (const InputError&) {
  return false;
}

}  // namespace

Validity validity_for(const Network& network, std::int64_t format, const Fingerprint& stored) {
  const bool is_same = changed_tables(fingerprint(network), stored).empty();
  if (format >= kFirstFormatOfThisModel) return is_same ? Validity::kWhole : Validity::kOtherInstance;
  if (!is_same && !changed_tables(fingerprint(without_existing_dcs(network)), stored).empty())
    return Validity::kOtherInstance;
  const bool shipments_differ = !network.periods.empty() && shipments_matter(network);
  const bool changes_differ = !is_same && has_change_costs(network);
  const bool lanes_differ = !network.direct_leg.lanes.empty() && rates_apply(network, LegKind::kDirect);
  return shipments_differ || changes_differ || lanes_differ || depends_on_ties(network) ? Validity::kPlansOnly
                                                                                        : Validity::kWhole;
}

bool may_be_of_other_model(const Json& summary, const std::filesystem::path& folder) {
  if (summary.at("format_version") >= kFirstFormatOfThisModel) return false;
  const Json rules = summary.at("instance").value("rules", Json::array());
  const auto has = [&](const char* rule) { return std::find(rules.begin(), rules.end(), rule) != rules.end(); };
  const bool may_differ = has("periods") || has("flow limits") ||
                          (has("costs of change") && summary.contains("baseline")) ||
                          (has("direct lanes") && summary["instance"].value("unlisted_lanes", "") == "rates");
  if (!may_differ) return false;
  const std::filesystem::path instance = summary["instance"].at("path").get<std::string>();
  return !holds_for_tables(summary, instance) && !holds_for_tables(summary, folder / ".." / instance);
}

}  // namespace echelon
