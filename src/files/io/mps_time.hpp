#pragma once

#include <vector>

#include "files/io/mps_file.hpp"
#include "model/changes.hpp"
#include "model/stock.hpp"

namespace echelon {

// The parts of the exported model for changes and for stock.

/// Each site's states are a path over the periods, with a column for each step.
class MpsChanges {
 public:
  /// The network is the whole one, with its periods.
  MpsChanges(const Network& network, MpsFile& file);

  /// The period's tag in the file.
  [[nodiscard]] int tag(int period) const { return net_.periods.empty() ? kAbsent : period; }
  void rows();
  /// For the present column, which has the site in this state in the period.
  void state_entries(int period, int site, int state);
  void columns();

 private:
  [[nodiscard]] bool has_path(int site) const;

  const Network& net_;
  MpsFile& file_;
  std::vector<ChangeCosts> costs_;
};

/// A DC's stock as chords of its curve, of which one is chosen. They are shorter at low loads, where it bends most.
class MpsStock {
 public:
  static constexpr int kChords = 16;

  /// `most` is the highest load that the DC can have.
  MpsStock(int dc, const StockCurve& curve, double most);

  [[nodiscard]] std::string load_row() const { return mps_name("load", dc_); }
  void rows(MpsFile& file) const;
  void columns(MpsFile& file) const;
  /// The most by which the chords lie below the curve.
  [[nodiscard]] double greatest_error() const;

 private:
  int dc_;
  StockCurve curve_;
  std::vector<double> ends_;
};

}  // namespace echelon
