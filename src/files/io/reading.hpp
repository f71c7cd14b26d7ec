#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "echelon/network.hpp"
#include "files/io/names.hpp"
#include "files/io/place_names.hpp"
#include "model/basics.hpp"
#include "model/words.hpp"

namespace echelon {

/// Names of one kind, with what the reader must remember about each.
struct Roster : Names {
  Roster(std::string kind, const std::string& own_table) : Names(std::move(kind), own_table), table(own_table) {}

  std::string table;                         ///< That lists them.
  int listed = kNone;                        ///< How many it names, if it is there.
  std::vector<std::int64_t> rows{};          ///< Where each stands in it.
  std::map<int, std::string> unlisted_at{};  ///< Names beyond it, and where each was first met.
  std::vector<bool> confirmed{};             ///< Whether a third table knows the name too.
  std::map<int, std::string> unplaced{};     ///< Why the addresses of these sites were not found.

  void confirm(int index);
};

/// A network while it is read, and the tables that it comes from.
class Reading {
 public:
  explicit Reading(TableSet& tables_to_read) : set(tables_to_read) { modes.add(""); }

  /// Of the table and its further parts.
  template <class Reader>
  void each_row(const std::string& name, const Reader& read_row) {
    first_rows_.clear();
    for (const std::string& part : set.parts(name)) {
      const auto found = tables.find(part);
      set.faults().attempt([&] {
        while (found != tables.end() && found->second.next()) read_row(found->second);
      });
    }
  }
  /// False if it is there, and cannot be opened.
  bool open(const std::string& table);

  /// A table that lists names in its first column.
  template <class Item, class Fill>
  void read_list(const std::string& name, Roster& roster, std::vector<Item>& items, const Fill& fill) {
    each_row(name, [&](Table& table) {
      const std::string text(table.text(0));
      Item item{text};
      fill(table, item);
      if (text.empty()) return;
      if (const int earlier = roster.find(text); earlier != kNone) {
        table.fault_as_is(0, fmt::format("{} is a duplicate of row {}", quote(text), roster.rows[earlier]));
        return;
      }
      roster.add(text);
      roster.rows.push_back(table.row_number());
      items.push_back(std::move(item));
    });
    if (roster.size() > 0) roster.listed = roster.size();
  }

  /// Reads a name that need not have been listed before.
  template <class Item>
  static int meet(Table& table, int column, Roster& roster, std::vector<Item>& items, std::string_view fallback = {}) {
    std::string_view name = table.text(column);
    if (name.empty()) name = fallback;
    if (name.empty()) return kNone;
    if (const int known = roster.find_loosely(name); known != kNone) return known;
    items.push_back({std::string(name)});
    if (roster.listed != kNone) roster.unlisted_at[roster.size()] = table.place(column);
    return roster.add(name);
  }

  /// Unset for an empty cell.
  static std::optional<int> whole_number(Table& table, int column);
  /// kAbsent for an empty cell.
  int read_period(Table& table, int column);
  /// It need not have been met before. 0 for an empty cell.
  int read_mode(Table& table, int column);

  /// False, with a fault, if an earlier row of the table had the same two keys.
  bool is_first(Table& table, int a, int b);
  [[nodiscard]] bool has_column(const std::string& table, const std::string& column) const;
  Roster& origins(LegKind leg);
  Roster& destinations(LegKind leg);
  Roster& items(LegKind leg) { return leg == LegKind::kSupplier ? materials : products; }

  TableSet& set;
  std::map<std::string, Table> tables;
  Network net;
  Roster suppliers{"supplier", "suppliers"};
  Roster plants{"plant", "plants"};
  Roster dcs{"DC", "dcs"};
  Roster customers{"customer", "customers"};
  Roster products{"product", "products"};
  Roster materials{"material", "bom"};
  Roster groups{"group", "groups"};
  Roster periods{"period", "periods"};
  Names modes{"mode", "lanes or rates"};
  PlaceNames places{set, net};

 private:
  int period_of_date(Table& table, int column, Grain grain);

  std::map<std::tuple<Grain, int, int>, int> periods_of_dates_;  ///< By the year, and the month or quarter.
  std::unordered_map<std::int64_t, std::int64_t> first_rows_;
};

}  // namespace echelon
