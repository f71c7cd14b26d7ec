#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "echelon/io.hpp"
#include "echelon/plan.hpp"
#include "files/table/sheet.hpp"

namespace echelon {

struct Scenario {
  std::string name;
  std::vector<std::function<void(Network&)>> edits{};
  std::vector<std::string> descriptions{};  ///< One for each edit.

  std::vector<std::string> sentences{};  ///< The same in words.
  bool freezes = false;                  ///< Whether it keeps the sites of the base's plan.
  bool has_outage = false;
  std::optional<Plan> design{};  ///< Those sites, once the base has been solved. The edits come after them.

  /// Throws InputError.
  [[nodiscard]] Network applied_to(Network network) const;
};

/// The unedited network as "base", and then the table's scenarios in the order of their first rows. Throws InputError.
std::vector<Scenario> read_scenarios(const Network& network, const std::filesystem::path& file,
                                     const ReadOptions& options);
std::vector<Scenario> read_scenarios(const Network& network, const std::shared_ptr<Sheet>& sheet,
                                     const ReadOptions& options);

}  // namespace echelon
