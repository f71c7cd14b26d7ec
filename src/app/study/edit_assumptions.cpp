#include "app/study/edit_assumptions.hpp"

#include <algorithm>

#include "files/io/suspicions.hpp"

namespace echelon {

EditAssumptions::EditAssumptions(const Network& base)
    : base_(base), fingerprint_(fingerprint(base)), of_base_(suspicions(base)) {}

std::vector<std::string> EditAssumptions::of(const Scenario& scenario, const Network& edited) {
  std::vector<std::string> found = scenario.tables_of(base_).warnings;
  if (!found.empty() && !std::exchange(has_read_base_, true))
    std::ranges::move(NetworkDraft::warnings_of(base_), std::back_inserter(of_base_));
  std::ranges::move(suspicions(edited), std::back_inserter(found));
  std::erase_if(found, [&](const std::string& one) { return std::ranges::count(of_base_, one) > 0; });
  if (!scenario.freezes && fingerprint(edited) == fingerprint_)
    found.emplace_back("the edits change nothing in the tables; what is unlimited or 0 stays so when it is scaled");
  return found;
}

}  // namespace echelon
