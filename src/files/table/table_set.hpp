#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "echelon/io.hpp"
#include "files/table/faults.hpp"
#include "files/table/schema.hpp"
#include "files/table/sources.hpp"
#include "files/table/unit_ledger.hpp"
#include "files/table/witnesses.hpp"

namespace echelon {

/// The tables of one folder or workbook, matched to their schemas, and what their readers share.
class TableSet {
 public:
  /// With `exclusive`, a file or sheet that is not one of the tables gets a warning, or a fault if it is a near miss.
  TableSet(std::string place, std::vector<NamedSheet> sheets, std::vector<Schema> schemas, const ReadOptions& options,
           bool exclusive);
  TableSet(const TableSet&) = delete;
  TableSet& operator=(const TableSet&) = delete;
  ~TableSet() = default;

  [[nodiscard]] const std::string& place() const { return place_; }
  [[nodiscard]] bool has(const std::string& table) const { return sheets_.contains(table); }
  /// Whether a sheet of that name was ignored for having none of its columns.
  [[nodiscard]] bool has_namesake(const std::string& table) const { return namesakes_.contains(table); }
  /// The table, if it is there, and its further parts.
  [[nodiscard]] std::vector<std::string> parts(const std::string& table) const;
  void replace_sheet(const std::string& table, std::shared_ptr<Sheet> sheet) {
    sheets_.at(table).sheet = std::move(sheet);
  }
  [[nodiscard]] Sheet& sheet(const std::string& table) const { return *sheets_.at(table).sheet; }
  [[nodiscard]] const NamedSheet& source(const std::string& table) const { return sheets_.at(table); }
  [[nodiscard]] const Schema& schema(const std::string& table) const;
  [[nodiscard]] const std::vector<Schema>& schemas() const { return schemas_; }
  [[nodiscard]] const ReadOptions& options() const { return options_; }
  Faults& faults() { return faults_; }
  /// One of a column's faults. Those of an address are held until `settle_addresses`.
  void add_fault(const Column& column, const std::string& message);
  void settle_addresses(bool are_needed);
  void warn(const std::string& message) const;

  [[nodiscard]] Witnesses& witnesses() const { return *witnesses_; }
  /// As by `Binding::choice_of_rows`.
  std::set<std::string>& rows_without_totals() { return rows_without_totals_; }
  UnitLedger& units() { return units_; }
  /// Reports the units that disagree, once all tables are read.
  void settle_units();
  /// Of distances whose header names no unit. It counts for the tables that are opened later.
  [[nodiscard]] double km_per_unit() const { return km_per_unit_; }
  void set_km_per_unit(double km) { km_per_unit_ = km; }

 private:
  void add_schema_of_part(const std::string& name);
  void claim(NamedSheet& entry, const std::string& table);
  void check_copy(const NamedSheet& workbook, const std::string& table);
  [[nodiscard]] std::optional<std::string> probable_table(const NamedSheet& entry, bool has_mapping) const;
  void check_stranger(const NamedSheet& entry, bool has_mapping);

  std::string place_;
  std::vector<Schema> schemas_;
  const ReadOptions& options_;
  std::map<std::string, NamedSheet> sheets_;
  std::set<std::string> namesakes_;
  Faults faults_;
  std::vector<std::string> faults_of_addresses_;
  std::set<std::string> rows_without_totals_;
  UnitLedger units_;
  double km_per_unit_ = 1;
  std::unique_ptr<Witnesses> witnesses_ = std::make_unique<Witnesses>(*this);
};

}  // namespace echelon
