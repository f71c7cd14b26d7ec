#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "app/edit/draft.hpp"
#include "files/table/table.hpp"

namespace echelon {

/// Throws InputError, which names the cell that is at fault.
using Edit = std::function<void(NetworkDraft&)>;

/// One row of a scenario table.
struct EditRow {
  Edit edit;
  std::string description;  ///< Its cells.
  std::string sentence;     ///< Such as "Demand rises by 10%".
  bool freezes = false;
  bool is_outage = false;
};

const Schema& scenario_schema();

/// The files that rows append are looked for in `folder`. Unset if it has reported a fault.
std::optional<EditRow> read_edit_row(const Network& network, Table& table, const std::filesystem::path& folder,
                                     const ReadOptions& options);

}  // namespace echelon
