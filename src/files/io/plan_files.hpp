#pragma once

#include <vector>

#include "echelon/io.hpp"
#include "echelon/solve.hpp"
#include "files/table/table_writer.hpp"
#include "model/verify.hpp"

namespace echelon {

/// dc_usage, assignments, plant_flows and material_flows. They refer to both arguments.
std::vector<OutputTable> plan_tables(const Verifier& verifier, const Plan& plan);

/// The plans with other sets of DCs, each against the first.
OutputTable alternatives_table(const Network& network, const std::vector<CostedPlan>& plans);

/// How the heaviest part of a customer's demand travels from a DC.
Shipment main_shipment(const Verifier& verifier, int dc, int customer);

/// The names of the DCs that are open in `plan` and not in `other`.
std::vector<std::string> dcs_only_in(const Network& network, const Plan& plan, const Plan& other);

/// Like `read_plan`, but names that the network no longer has only get a warning, and their rows are left out.
Plan read_outdated_plan(const Network& network, const std::filesystem::path& path, const ReadOptions& options);

}  // namespace echelon
