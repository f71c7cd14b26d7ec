#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/table.hpp"
#include "files/table/text_list.hpp"

namespace echelon {

/// The names of one kind of thing. Composed and decomposed accents are the same name; letter case matters.
class Names {
 public:
  /// `source` is the table that lists them, for messages.
  Names(std::string kind, std::string source) : kind_(std::move(kind)), source_(std::move(source)) {}
  template <class Named>
  Names(std::string kind, std::string source, const std::vector<Named>& all)
      : Names(std::move(kind), std::move(source)) {
    for (const Named& one : all) add(one.name);
  }

  /// kNone if unknown.
  int find(std::string_view name);
  /// As `find`, but 1.0 is also 1, as which another program may have saved it.
  int find_loosely(std::string_view name);
  int add(std::string_view name);
  /// Reports an unknown name to the table and gives kNone, as it does for an empty cell.
  int read(Table& table, int column);
  /// The same for one name, or for a range such as 2028..2030 or 2029.. of names that are in order.
  std::vector<int> read_range(Table& table, int column);
  /// Why a name is not accepted, with a guess at what was meant among the first `known` names.
  [[nodiscard]] std::string unknown(std::string_view name, int known) const;

  /// Whether the name looks like a slip for one of `others`. Numbers that differ, as in P1 and P2, are meant.
  [[nodiscard]] static bool is_slip(std::string_view name, const std::vector<std::string>& others);
  [[nodiscard]] std::vector<std::string> first(int known) const {
    return {names_.all().begin(), names_.all().begin() + known};
  }

  [[nodiscard]] int size() const { return names_.size(); }
  [[nodiscard]] const std::string& operator[](int index) const { return names_[index]; }
  void set_source(std::string source) { source_ = std::move(source); }

 private:
  std::string kind_;
  std::string source_;
  TextList names_;
  std::map<std::string, int> by_composed_form_;  ///< Of those with accents.
  int last_ = 0;                                 ///< Long tables repeat a name for many rows.
};

}  // namespace echelon
