#pragma once

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"

namespace echelon {

inline constexpr int kSummaryFormatVersion = 4;

/// summary.json, but for the checksums of the other files. docs/output.md lists its keys.
Json make_summary(const RunView& run);

/// The baseline as the page of a study shows it.
Json today_json(const Verifier& verifier, const Baseline& baseline);
/// The columns that a study's table gives each plan against the baseline.
void add_saving_on_today(const Network& network, const Baseline& baseline, const CostedPlan& plan, Json& row);

Json to_json(const CostBreakdown& cost);
Json dc_names(const Network& network, const std::vector<int>& dcs);

std::string name_of(Status status);
std::string name_of(StopReason reason);
std::string name_of(Method method);

}  // namespace echelon
