#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/problem/horizon.hpp"
#include "engine/relax/climb.hpp"
#include "engine/relax/course.hpp"
#include "engine/relax/ground.hpp"
#include "engine/relax/joint_relaxation.hpp"

namespace echelon {

/// The joint relaxation over a horizon; see "Over time" in docs/formulation.md. Each period has its own values and
/// prices, which give each facility a net cost in it. The counts of each stage are priced too, so that every asset
/// takes its cheapest course by itself. A plain horizon keeps its counts and its capacity exactly instead.
///
/// The multipliers are the values of all periods, their prices, and then the prices of the budgets and of the counts.
/// Those of a period are in its own money, before its weight and discount. The calls are those of `JointRelaxation`, on
/// openings.
class HorizonRelaxation {
 public:
  /// On the ground's coarse levels, or on its fine ones. It must be tiled, and outlive this object.
  HorizonRelaxation(const Ground& ground, bool coarse);

  [[nodiscard]] Climb::Terrain terrain() const;
  [[nodiscard]] bool has_inlets() const;
  void see_inlets(bool sees);
  bool restrict_to(const std::vector<DcStatus>& status);
  std::vector<double> first_multipliers(const Solution* plan, Effort& effort);
  std::vector<double> to_relative(std::vector<double> multipliers, const Solution* plan, Effort& effort);
  std::vector<double> to_absolute(std::vector<double> multipliers, Effort& effort);
  /// What `coarse.to_absolute` has last given, as absolute multipliers of this.
  std::vector<double> refined(const HorizonRelaxation& coarse, const std::vector<double>& absolute, Effort& effort);
  double evaluate(const std::vector<double>& multipliers, bool thorough, Effort& effort);
  /// The more sites are open, the less their lanes differ in cost, and the shorter the steps must be.
  [[nodiscard]] Climb::Pace suited(Climb::Pace pace) const;
  /// Evaluates the climb's trial, and steps on. False once it is done, or has reached the cutoff.
  bool take_step(Climb& climb, double known_cost, double cutoff, Effort& effort);
  void find_slope(std::vector<double>& slope, Effort& effort);
  [[nodiscard]] const std::vector<double>& openings() const { return openings_; }
  [[nodiscard]] double bound_if(int opening, bool open) const;

  /// Null for a period without units.
  [[nodiscard]] const JointRelaxation* period(int at) const { return parts_[at].relaxation.get(); }

 private:
  struct Part {
    std::unique_ptr<JointRelaxation> relaxation;
    int first_value = 0;
    int values = 0;
    int first_price = 0;
    int prices = 0;
    std::vector<double> multipliers{};  ///< Of the last evaluation, as are the next two.
    std::pair<double, double> base{};
    std::vector<double> slope{};
  };

  /// `sign` times the number of open members is at most `most`.
  struct CountRow {
    int stage;
    const Count* count;
    double sign;
    double most;
  };

  /// What the changes of a stage come to, in money or in DCs, is at most its budget.
  struct BudgetRow {
    int stage;
    double Spending::*measure;
    double size;  ///< Of a usual change.
  };

  /// How a facility stands to be valued in a stage.
  enum class Valuing : std::uint8_t { kRoughly, kWanted, kExactly };

  /// Those of one period, as its own relaxation has them, and the other way round.
  [[nodiscard]] std::vector<double> part_of(const std::vector<double>& multipliers, int period) const;
  void put_part(const std::vector<double>& own, int period, std::vector<double>& multipliers) const;
  /// Calls `body(period, part, effort)` for each period that has units.
  template <class Body>
  void in_each_period(Effort& effort, const Body& body);
  [[nodiscard]] int first_count() const { return count(scales_) - count(count_rows_); }
  [[nodiscard]] int first_budget() const { return first_count() - count(budget_rows_); }
  /// Of a row that counts the sites of a stage.
  [[nodiscard]] double count_scale(int stage) const;
  void add_budget_rows();
  void add_count_rows();
  /// Gives what the budgets are worth.
  double price_changes(const std::vector<double>& multipliers);
  void price_storage(const std::vector<double>& multipliers, Effort& effort);
  void add_storage_slopes(Effort& effort);
  [[nodiscard]] bool has_room(int stage, const std::vector<DcStatus>& status) const;
  [[nodiscard]] std::vector<int> sites_to_value(int period, Valuing valuing) const;
  [[nodiscard]] double cost_if_open(int stage, int facility) const;
  bool plan_asset(int asset, bool thorough);
  void plan_assets(bool thorough, Effort& effort);

  const Ground& ground_;
  const Horizon& horizon_;
  std::vector<Part> parts_;
  std::vector<BudgetRow> budget_rows_;
  std::vector<CountRow> count_rows_;
  std::optional<StoragePaths> storage_;
  std::vector<double> scales_;
  int values_ = 0;
  std::vector<ChangePrice> change_prices_;  ///< By stage.
  std::vector<DcStatus> status_;            ///< By opening, as are the next five.
  std::vector<Valuing> valuing_;
  std::vector<double> count_price_;
  std::vector<double> openings_;
  std::vector<double> loss_if_open_;
  std::vector<double> loss_if_closed_;
  std::vector<double> course_cost_;  ///< By asset.
  std::vector<double> slope_;
  double bound_ = 0;
};

}  // namespace echelon
