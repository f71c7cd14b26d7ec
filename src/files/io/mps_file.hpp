#pragma once

#include <fmt/format.h>

#include <string>

#include "echelon/network.hpp"
#include "files/table/staged_files.hpp"

namespace echelon {

/// The kind, and each position from 1. Positions that are absent are left out.
template <class... Positions>
std::string mps_name(std::string kind, Positions... positions) {
  ((kind += positions == kAbsent ? "" : fmt::format("_{}", positions + 1)), ...);
  return kind;
}

/// The lines of a free-format MPS file. All rows come first, and then the columns, each with its entries.
class MpsFile {
 public:
  explicit MpsFile(StagedFiles& out) : out_(out) {}

  /// From now on, names end in the period's tag, and costs count by the factor. kAbsent has no tag.
  void enter_period(int period, double factor);
  void row(char sense, const std::string& name, double right_side = 0);
  void begin_columns();
  void begin_column(const std::string& name, double cost, bool is_whole);
  /// From 0 to 1, or held at either.
  void bound_column(DcStatus status);
  /// Some solvers take a whole column without bounds to be 0 or 1.
  void unbound_column();
  void entry(const std::string& row_name, double value);
  /// In a row of another period.
  void entry_in(int period, const std::string& row_name, double value);
  void finish();

 private:
  void mark_whole(bool is_whole);

  StagedFiles& out_;
  int period_ = kAbsent;
  double factor_ = 1;
  bool is_whole_ = false;
  int markers_ = 0;
  std::string column_;
  std::string right_sides_;
  std::string bounds_;
};

}  // namespace echelon
