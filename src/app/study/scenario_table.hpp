#pragma once

#include <atomic>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "app/edit/edit_row.hpp"
#include "echelon/plan.hpp"
#include "model/renumbering.hpp"

namespace echelon {

/// What a scenario's edits make of the base, beside the network itself.
struct EditedTables {
  Renumbering from_base{};
  Renumbering to_base{};
  std::vector<std::string> warnings{};  ///< Of the reader.
};

/// Reading the tables again takes far longer than a copy, so the networks are kept while there is room.
struct ScenarioMemory {
  std::shared_ptr<std::atomic<std::int64_t>> rows_left;  ///< For all scenarios of a table.
  std::mutex mutex{};
  std::optional<EditedTables> tables{};
  std::optional<Network> network{};
  bool is_frozen = false;  ///< That network.
};

struct Scenario {
  std::string name;
  std::vector<Edit> edits{};
  std::vector<std::string> descriptions{};  ///< One for each edit.
  std::vector<std::string> sentences{};     ///< The same in words.
  bool freezes = false;                     ///< Whether it keeps the sites of the base's plan.
  bool has_outage = false;
  std::optional<Plan> design{};  ///< Those sites, once the base has been solved. The edits come after them.
  std::vector<std::filesystem::path> places{};  ///< For the addresses of new sites.
  std::shared_ptr<ScenarioMemory> memory{};     ///< With one, the base must always be the same.

  /// Both throw InputError.
  [[nodiscard]] Network applied_to(const Network& base) const;
  [[nodiscard]] EditedTables tables_of(const Network& base) const;
};

/// The unedited network as "base", and then the table's scenarios in the order of their first rows. Throws InputError.
std::vector<Scenario> read_scenarios(const Network& network, const std::filesystem::path& file,
                                     const ReadOptions& options);
/// The files that it appends are looked for in `folder`.
std::vector<Scenario> read_scenarios(const Network& network, const std::shared_ptr<Sheet>& sheet,
                                     const std::filesystem::path& folder, const ReadOptions& options);

}  // namespace echelon
