#pragma once

#include <optional>
#include <string>
#include <vector>

#include "echelon/io.hpp"
#include "echelon/solve.hpp"
#include "files/io/plan_words.hpp"
#include "files/table/sheet.hpp"
#include "files/table/table_writer.hpp"
#include "model/cost_to_serve.hpp"
#include "model/verify.hpp"

namespace echelon {

/// dc_usage, assignments, plant_flows, material_flows, plant_usage, plant_output and, where there can be any,
/// line_usage, lane_usage, stock_levels, unmet_demand, transfer_flows, flow_limit_usage, site_changes and period_costs.
/// They refer to both arguments.
std::vector<OutputTable> plan_tables(const Verifier& verifier, const Plan& plan);

/// It refers to the network.
OutputTable cost_to_serve_table(const Network& network, std::shared_ptr<const CostToServe> costs);

/// The plans with other sets of DCs, each against the first.
OutputTable alternatives_table(const Network& network, const std::vector<CostedPlan>& plans);

/// How the heaviest part of an assignment travels.
Shipment main_shipment(const Verifier& verifier, const Assignment& row);

/// Like `read_plan`, but names that the network no longer has only get a warning, and their rows are left out.
Plan read_outdated_plan(const Network& network, const std::filesystem::path& path, const ReadOptions& options);

/// The tables of a plan's folder, workbook or lone file of assignments.
std::vector<NamedSheet> plan_sheets(const std::filesystem::path& path, const ReadOptions& options);

/// A baseline that is mere assignments says who serves whom today. It then replaces the network's `today`, and nothing
/// is returned. One that has its sites or periods too is a plan like any other, which pays for its changes.
std::optional<Plan> read_baseline_tables(Network& network, const std::string& place, std::vector<NamedSheet> sheets,
                                         const ReadOptions& options);

/// `read_plan` for tables from anywhere, or `read_outdated_plan` if `outdated`.
Plan read_plan_tables(const Network& network, const std::string& place, std::vector<NamedSheet> sheets,
                      const ReadOptions& options, bool outdated);

}  // namespace echelon
