#pragma once

#include "app/report/json.hpp"
#include "app/report/run_view.hpp"

namespace echelon {

inline constexpr int kSummaryFormatVersion = 3;

/// summary.json, but for the checksums of the other files. docs/output.md lists its keys.
Json make_summary(const RunView& run);

Json to_json(const CostBreakdown& cost);
Json dc_names(const Network& network, const std::vector<int>& dcs);

std::string name_of(Status status);
std::string name_of(StopReason reason);
std::string name_of(Method method);

}  // namespace echelon
