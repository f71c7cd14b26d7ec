#include "core/supply/linear_program.hpp"

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>

#include <algorithm>
#include <cmath>

#include "model/tolerance.hpp"

namespace echelon {
namespace {

/// What it takes Clp to begin a solve, beside its columns.
constexpr int kAllocationsToStart = 1000;

class StopAtDeadline : public ClpEventHandler {
 public:
  explicit StopAtDeadline(const Deadline& deadline) : deadline_(&deadline) {}
  int event(Event which) override { return which == endOfIteration && deadline_->passed() ? 0 : -1; }
  [[nodiscard]] ClpEventHandler* clone() const override { return new StopAtDeadline(*this); }

 private:
  const Deadline* deadline_;
};

double clp_number(double value) { return std::clamp(value, -COIN_DBL_MAX, COIN_DBL_MAX); }

}  // namespace

void LinearProgram::Batch::add(double least, double most, const std::vector<Entry>& terms) {
  low.push_back(clp_number(least));
  high.push_back(clp_number(most));
  for (const Entry& term : terms) {
    if (term.coefficient == 0) continue;
    indices.push_back(term.index);
    coefficients.push_back(term.coefficient);
  }
  starts.push_back(count(indices));
}

LinearProgram::LinearProgram(const Deadline& deadline) : simplex_(std::make_unique<ClpSimplex>()) {
  simplex_->setLogLevel(0);
  simplex_->scaling(0);  // Callers scale rows by their limits, which makes the tolerance a relative one.
  simplex_->setPrimalTolerance(tolerance::kLp);
  const StopAtDeadline handler(deadline);
  simplex_->passInEventHandler(&handler);
}

LinearProgram::~LinearProgram() = default;

int LinearProgram::add_row(double low, double high, const std::vector<Entry>& terms) {
  rows_.add(low, high, terms);
  return simplex_->numberRows() + count(rows_.low) - 1;
}

int LinearProgram::add_column(double cost, const std::vector<Entry>& terms, double high, double low) {
  constexpr double kLargestCost = 1e20;  // Clp aborts on costs from 1e25.
  columns_.add(low, high, terms);
  columns_.cost.push_back(std::clamp(cost, -kLargestCost, kLargestCost));
  return simplex_->numberColumns() + count(columns_.low) - 1;
}

void LinearProgram::commit() {
  if (!rows_.low.empty()) {
    simplex_->addRows(count(rows_.low), rows_.low.data(), rows_.high.data(), rows_.starts.data(), rows_.indices.data(),
                      rows_.coefficients.data());
  }
  if (!columns_.low.empty()) {
    simplex_->addColumns(count(columns_.low), columns_.low.data(), columns_.high.data(), columns_.cost.data(),
                         columns_.starts.data(), columns_.indices.data(), columns_.coefficients.data());
  }
  rows_ = {};
  columns_ = {};
}

void LinearProgram::set_cost(int column, double cost) {
  simplex_->setObjectiveCoefficient(column, std::clamp(cost, -1e20, 1e20));
}

void LinearProgram::set_range(int column, double low, double high) {
  simplex_->setColumnBounds(column, clp_number(low), clp_number(high));
}

LinearProgram::Result LinearProgram::solve() {
  commit();
  // Not initialSolve: it installs a signal handler and keeps the model in a global.
  simplex_->primal();
  if (simplex_->isProvenOptimal()) {
    // Primal leaves non-basic values up to a tolerance off their bounds; a dual pass puts them back.
    work_ += work_of::pivoting(simplex_->numberIterations(), simplex_->numberRows());
    simplex_->dual();
  }
  work_ += work_of::building(kAllocationsToStart + 3 * Work{simplex_->numberColumns()});
  if (simplex_->isProvenOptimal()) return Result::kOptimal;
  return simplex_->isProvenPrimalInfeasible() ? Result::kInfeasible : Result::kStopped;
}

double LinearProgram::value(int column) const { return simplex_->primalColumnSolution()[column]; }
double LinearProgram::dual(int row) const { return simplex_->dualRowSolution()[row]; }
double LinearProgram::objective() const { return simplex_->objectiveValue(); }

double LinearProgram::checked_bound(double largest) const {
  std::vector<double> duals(simplex_->numberRows());
  double bound = 0;
  double magnitude = 0;
  for (int row = 0; row < count(duals); ++row) {
    const double side = dual(row) > 0 ? simplex_->rowLower()[row] : simplex_->rowUpper()[row];
    if (std::abs(side) >= COIN_DBL_MAX) continue;
    duals[row] = dual(row);
    bound += duals[row] * side;
    magnitude += std::abs(duals[row]) * (largest + std::abs(side));
  }
  std::vector<double> charged(simplex_->numberColumns());
  simplex_->matrix()->transposeTimes(duals.data(), charged.data());
  for (int column = 0; column < count(charged); ++column) {
    const double reduced = simplex_->objective()[column] - charged[column];
    bound += std::min(0.0, reduced) * std::min(largest, simplex_->columnUpper()[column]);
  }
  return bound - tolerance::kLastDigits * magnitude;
}

}  // namespace echelon
