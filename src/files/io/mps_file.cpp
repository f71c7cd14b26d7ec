#include "files/io/mps_file.hpp"

#include <string>

namespace echelon {
namespace {

std::string tagged(const std::string& name, int period) {
  return period == kAbsent ? name : fmt::format("{}_t{}", name, period + 1);
}

}  // namespace

void MpsFile::enter_period(int period, double factor) {
  period_ = period;
  factor_ = factor;
}

void MpsFile::row(char sense, const std::string& name, double right_side) {
  out_.write(fmt::format(" {} {}\n", sense, tagged(name, period_)));
  if (right_side != 0) right_sides_ += fmt::format(" rhs {} {}\n", tagged(name, period_), right_side);
}

void MpsFile::begin_columns() { out_.write("COLUMNS\n"); }

void MpsFile::mark_whole(bool is_whole) {
  if (is_whole == is_whole_) return;
  is_whole_ = is_whole;
  out_.write(fmt::format(" M{} 'MARKER' '{}'\n", ++markers_, is_whole ? "INTORG" : "INTEND"));
}

void MpsFile::begin_column(const std::string& name, double cost, bool is_whole) {
  mark_whole(is_whole);
  column_ = tagged(name, period_);
  out_.write(fmt::format(" {} cost {}\n", column_, factor_ * cost));
}

void MpsFile::bound_column(DcStatus status) {
  bounds_ += fmt::format(" {} bound {} {}\n", status == DcStatus::kOptional ? "UP" : "FX", column_,
                         status == DcStatus::kClosed ? 0 : 1);
}

void MpsFile::unbound_column() { bounds_ += fmt::format(" PL bound {}\n", column_); }

void MpsFile::entry(const std::string& row_name, double value) { entry_in(period_, row_name, value); }

void MpsFile::entry_in(int period, const std::string& row_name, double value) {
  if (value != 0) out_.write(fmt::format(" {} {} {}\n", column_, tagged(row_name, period), value));
}

void MpsFile::finish() {
  mark_whole(false);
  out_.write("RHS\n" + right_sides_ + "BOUNDS\n" + bounds_ + "ENDATA\n");
}

}  // namespace echelon
