#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "app/edit/table_edit.hpp"

namespace echelon {

/// A named edit.
struct ShortForm {
  enum class Kind : std::uint8_t {
    kScale,
    kScaleFreight,  ///< Its item is a leg or a mode.
    kScaleInPeriod,
    kSetStatus,
    kSetFigure,
    kSetSetting,
    kServiceLevel,
    kFreeze,
    kOutage
  };

  std::string_view word;
  Kind kind;
  std::string_view item;  ///< The column that its item is a name in.
  /// As table.column. One with ? leaves empty cells so, and one with ! is emptied, so that no period overrules the
  /// edit.
  std::string_view cells;
  std::string_view sentence;
  std::string_view with_item{};  ///< Where the item is optional.
};

const std::vector<ShortForm>& short_forms();

/// The general edits that it stands for. `general` has its verb, value and periods. `where` may stand in for the item.
/// Throws EditError.
std::vector<TableEdit> spelt_out(const ShortForm& form, const std::string& item, const Conditions& where,
                                 TableEdit general, NetworkDraft& draft);

/// In place of the level with the same limits for all customers. A share of 0 only removes that.
std::vector<TableEdit> service_level_edits(const ServiceLevel& level, const std::vector<std::string>& periods,
                                           const NetworkDraft& draft);

/// The row of that name in the table of its kind. Throws EditError.
int row_of_item(const std::string& kind, const std::string& item, NetworkDraft& draft);

}  // namespace echelon
