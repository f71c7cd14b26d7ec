#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "files/table/body.hpp"
#include "files/table/dates.hpp"
#include "files/table/header_check.hpp"

namespace echelon {

/// Watches the columns that are not read for what would change the meaning of those that are: a cost under another
/// name, a currency or a unit that differs from row to row, and dates of several years.
class SideColumns {
 public:
  SideColumns(TableSet& set, const Binding& binding, UnknownColumns unknown);

  void see(const Body& body) {
    if (!watched_.empty()) look(body);
  }
  /// `sums_rows` says that some rows were added up.
  void check_span(bool sums_rows) const;
  [[nodiscard]] const std::vector<std::string>& ignored_headers() const { return unknown_.headers; }

 private:
  struct Watched {
    int position;
    bool may_be_cost;
    bool may_be_unit;
    bool may_be_dates;
    std::string last{};
    std::string first_unit{};
    DateSpan dates{};
    std::map<std::string, std::string, std::less<>> unit_of_goods{};
    bool has_told_of_units = false;
  };
  void look(const Body& body);
  void check_for_cost(Watched& column, std::string_view text);
  void check_unit(Watched& column, std::string_view text, const Body& body);
  [[nodiscard]] bool is_span_settled() const;

  TableSet& set_;
  const Binding& binding_;
  UnknownColumns unknown_;
  bool has_money_ = false;
  int goods_position_ = kNone;
  std::vector<Watched> watched_;
};

}  // namespace echelon
