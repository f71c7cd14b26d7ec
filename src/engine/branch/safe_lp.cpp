// Clp only proposes duals. The bound is the Lagrangian at those, summed from this class's own copy of the rows, so a
// numerical failure can weaken it but not make it false.

#include "engine/branch/safe_lp.hpp"

#include <ClpSimplex.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Costs are scaled to give about this optimum, at which Clp's absolute tolerances are fine enough.
constexpr double kScaledOptimum = 1e5;
/// A dearer column is made this cheap, which keeps the bound valid and the duals in range.
constexpr double kDearestScaled = 1e10;
/// Clp perturbs the costs, so a solve goes this share past the cutoff.
constexpr double kPastCutoff = 1e-5;
constexpr int kPassedCutoff = 1;
/// What it takes Clp to begin a solve, in steps of its own.
constexpr int kStepsToStart = 15;
/// Clp keeps its work arrays and its factorisation between solves.
constexpr int kKeepArrays = 1;
constexpr int kReuseFactorisation = 2;
constexpr int kSkipSetUp = 4;
/// Clp makes rays, and spares itself the checks that the bound repeats.
constexpr unsigned kRaysAndFewChecks = 32U | 64U | 128U | 1024U;

}  // namespace

SafeLp::SafeLp(std::vector<double> costs, const std::vector<Row>& rows)
    : simplex_(std::make_unique<ClpSimplex>()),
      costs_(std::move(costs)),
      scaled_costs_(costs_.size()),
      low_(costs_.size()),
      high_(costs_.size(), 1),
      model_rows_(count(rows)) {
  ECHELON_ASSERT(std::ranges::all_of(costs_, [](double cost) { return cost >= 0; }));
  simplex_->setLogLevel(0);
  simplex_->scaling(0);
  simplex_->setPrimalTolerance(tolerance::kLp);
  simplex_->setPerturbation(50);
  simplex_->setSpecialOptions(kRaysAndFewChecks);
  const std::vector<int> starts(costs_.size() + 1);
  simplex_->loadProblem(columns(), 0, starts.data(), nullptr, nullptr, low_.data(), high_.data(), scaled_costs_.data(),
                        nullptr, nullptr);
  append(rows);
}

SafeLp::~SafeLp() = default;

void SafeLp::expect_cost(double cost) {
  constexpr double kCloseEnough = 8;
  const double unit = (cost > 0 ? cost : 1) / kScaledOptimum;
  if (unit < kCloseEnough * cost_unit_ && cost_unit_ < kCloseEnough * unit) return;
  cost_unit_ = unit;
  simplex_->setWhatsChanged(0);
  factorised_ = false;
  for (int column = 0; column < columns(); ++column) {
    scaled_costs_[column] = std::min(costs_[column] / unit, kDearestScaled);
    simplex_->setObjectiveCoefficient(column, scaled_costs_[column]);
  }
}

void SafeLp::append(const std::vector<Row>& rows) {
  std::vector<double> low;
  std::vector<double> high;
  std::vector<int> starts{0};
  std::vector<int> columns;
  std::vector<double> coefficients;
  for (const Row& row : rows) {
    low.push_back(std::max(row.low, -COIN_DBL_MAX));
    high.push_back(std::min(row.high, COIN_DBL_MAX));
    for (const Term& term : row.terms) {
      if (term.coefficient == 0) continue;
      columns.push_back(term.column);
      coefficients.push_back(term.coefficient);
    }
    starts.push_back(count(columns));
  }
  simplex_->addRows(count(rows), low.data(), high.data(), starts.data(), columns.data(), coefficients.data());
  simplex_->setWhatsChanged(0);
  factorised_ = false;
  rows_.insert(rows_.end(), rows.begin(), rows.end());
  last_tight_.resize(rows_.size(), solves_);
  while (numbers_.size() < rows_.size()) numbers_.push_back(rows_added_++);
  work_ += work_of::following(simplex_->getNumElements());
}

void SafeLp::add_cuts(const std::vector<Row>& rows) {
  if (!rows.empty()) append(rows);
}

void SafeLp::drop_idle_cuts(int solves) {
  std::vector<int> idle;
  int kept = model_rows_;
  for (int row = model_rows_; row < count(rows_); ++row) {
    if (solves_ - last_tight_[row] >= solves && simplex_->getRowStatus(row) == ClpSimplex::basic) {
      idle.push_back(row);
      continue;
    }
    std::swap(rows_[kept], rows_[row]);
    numbers_[kept] = numbers_[row];
    last_tight_[kept++] = last_tight_[row];
  }
  if (idle.empty()) return;
  rows_.resize(kept);
  last_tight_.resize(kept);
  numbers_.resize(kept);
  simplex_->deleteRows(count(idle), idle.data());
  simplex_->setWhatsChanged(0);
  factorised_ = false;
}

void SafeLp::set_range(int column, double low, double high) {
  ECHELON_ASSERT(0 <= low && low <= high && high <= 1);
  if (low == low_[column] && high == high_[column]) return;
  low_[column] = low;
  high_[column] = high;
  simplex_->setColumnBounds(column, low, high);
}

void SafeLp::change_row(int row, double coefficient, double low) {
  Row& own = rows_[row];
  if (own.terms.front().coefficient == coefficient && own.low == low) return;
  own.terms.front().coefficient = coefficient;
  own.low = low;
  simplex_->modifyCoefficient(row, own.terms.front().column, coefficient);
  simplex_->setRowLower(row, low);
  simplex_->setWhatsChanged(0);
  factorised_ = false;
}

double SafeLp::bound_at(const double* multipliers, double sign, double cost_weight) {
  reduced_ = scaled_costs_;
  for (double& cost : reduced_) cost *= cost_weight;
  double bound = 0;
  double magnitude = 0;
  for (int at = 0; at < count(rows_); ++at) {
    const Row& row = rows_[at];
    const double multiplier = sign * multipliers[at];
    const double side = multiplier > 0 ? row.low : row.high;
    if (multiplier == 0 || !std::isfinite(side)) continue;
    last_tight_[at] = solves_;
    bound += multiplier * side;
    magnitude += std::abs(multiplier) * (1 + std::abs(side));
    for (const Term& term : row.terms) reduced_[term.column] -= multiplier * term.coefficient;
  }
  for (int column = 0; column < columns(); ++column)
    bound += reduced_[column] * (reduced_[column] > 0 ? low_[column] : high_[column]);
  return bound - tolerance::kLastDigits * magnitude;
}

bool SafeLp::ray_proves_infeasibility() {
  const std::unique_ptr<double[]> ray(simplex_->infeasibilityRay());  // NOLINT(modernize-avoid-c-arrays): Clp's
  return ray && (bound_at(ray.get(), -1, 0) > 0 || bound_at(ray.get(), 1, 0) > 0);
}

SafeLp::Outcome SafeLp::solve(int most_pivots) {
  ++solves_;
  simplex_->setMaximumIterations(most_pivots);
  simplex_->setDualObjectiveLimit(cutoff_ < kInfinity && cost_unit_ > 0 ? cutoff_ * (1 + kPastCutoff) / cost_unit_
                                                                        : COIN_DBL_MAX);
  simplex_->dual(0, kKeepArrays | (factorised_ ? kReuseFactorisation | kSkipSetUp : 0));
  factorised_ = simplex_->isProvenOptimal();
  const Work size = count(rows_) + columns() / 4;

  work_ += work_of::pivoting(kStepsToStart + simplex_->numberIterations(), size);
  // Clp calls an LP infeasible too when it has passed the cutoff, and then has no ray.
  if (simplex_->isProvenPrimalInfeasible() && simplex_->secondaryStatus() != kPassedCutoff &&
      ray_proves_infeasibility())
    return {.bound = kInfinity};
  const double bound = bound_at(simplex_->dualRowSolution(), 1, 1) * cost_unit_;
  return {.bound = std::isfinite(bound) ? bound : -kInfinity, .solved = simplex_->isProvenOptimal()};
}

SafeLp::Outcome SafeLp::solve_afresh(int most_pivots) {
  simplex_->setWhatsChanged(0);
  simplex_->allSlackBasis(true);
  factorised_ = false;
  return solve(most_pivots);
}

std::vector<double> SafeLp::values() const {
  return {simplex_->primalColumnSolution(), simplex_->primalColumnSolution() + columns()};
}

std::vector<double> SafeLp::tableau_multipliers(int column) {
  if (!factorised_) return {};
  std::vector<int> basic(rows_.size());
  simplex_->getBasics(basic.data());
  const auto row = std::ranges::find(basic, column);
  if (row == basic.end()) return {};
  std::vector<double> multipliers(rows_.size());
  simplex_->getBInvRow(static_cast<int>(row - basic.begin()), multipliers.data());
  work_ += work_of::following(count(rows_) + columns());
  return multipliers;
}

SafeLp::Basis SafeLp::basis() const {
  const unsigned char* status = simplex_->statusArray();
  Basis basis{this, {status, status + columns() + model_rows_}, {}};
  for (int row = model_rows_; row < count(rows_); ++row) {
    if (simplex_->getRowStatus(row) != ClpSimplex::basic)
      basis.tight_cuts.emplace_back(numbers_[row], status[columns() + row]);
  }
  return basis;
}

/// Where a tight cut has gone meanwhile, one column too many is basic, which Clp mends.
void SafeLp::restore(const Basis& basis) {
  if (basis.owner != this) return;
  std::ranges::copy(basis.of_model, simplex_->statusArray());
  auto tight = basis.tight_cuts.begin();
  for (int row = model_rows_; row < count(rows_); ++row) {
    while (tight != basis.tight_cuts.end() && tight->first < numbers_[row]) ++tight;
    simplex_->setRowStatus(row, ClpSimplex::basic);
    if (tight != basis.tight_cuts.end() && tight->first == numbers_[row])
      simplex_->statusArray()[columns() + row] = tight->second;
  }
  factorised_ = false;
}

std::vector<SafeLp::Term> merged(std::vector<SafeLp::Term> terms) {
  std::ranges::stable_sort(terms, {}, &SafeLp::Term::column);
  std::vector<SafeLp::Term> once;
  for (const SafeLp::Term& term : terms) {
    if (once.empty() || once.back().column != term.column) once.push_back({term.column, 0});
    once.back().coefficient += term.coefficient;
  }
  return once;
}

}  // namespace echelon
