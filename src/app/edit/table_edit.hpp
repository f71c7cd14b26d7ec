#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "app/edit/conditions.hpp"
#include "echelon/error.hpp"

namespace echelon {

/// Some cells of one column, or some whole rows.
struct Target {
  std::string table;
  std::string column{};
  Conditions where{};
  bool must_match = false;
  bool only_filled = false;  ///< Its empty cells stay so, and go on standing for what they do.
};

/// The one kind of edit, of which the named ones are short forms.
struct TableEdit {
  enum class Verb : std::uint8_t { kSet, kScale, kAdd, kRemove, kAppend };

  Verb verb = Verb::kSet;
  std::vector<Target> targets{};
  std::variant<double, std::string> value = std::string();  ///< A figure is in the units of the plain tables.
  std::shared_ptr<const DraftTable> rows{};                 ///< To append.
  std::vector<std::string> periods{};                       ///< With none, it holds in all.
};

/// An edit cannot be made because of what one of its cells says.
class EditError : public InputError {
 public:
  enum class About : std::uint8_t { kItem, kWhere, kColumn, kPeriod };

  EditError(About cell, const std::string& cause) : InputError(cause), about(cell) {}

  About about;
};

/// The cells that a target comes to.
struct Selection {
  DraftTable* table;
  std::string column;
  std::vector<int> rows;
};

/// Throws EditError.
void apply(const TableEdit& edit, NetworkDraft& draft);

/// The prices in these tables, which spaces part.
std::vector<Target> prices_in(std::string_view tables);

inline constexpr std::string_view kFreightTables =
    "supplier_lanes plant_lanes transfer_lanes customer_lanes direct_lanes rates tariffs surcharges";

}  // namespace echelon
