#pragma once

#include <memory>
#include <vector>

#include "core/problem/horizon.hpp"
#include "engine/horizon/course.hpp"
#include "engine/joint/climbable.hpp"
#include "engine/joint/ground.hpp"
#include "engine/joint/joint_relaxation.hpp"

namespace echelon {

/// The joint relaxation over a horizon; see "Over time" in docs/formulation.md. Each period has its own values and
/// prices, which give each facility a net cost in it. The counts of each stage are priced too, so that every asset
/// takes its cheapest course by itself. What opens here are the horizon's openings.
///
/// The multipliers are the values of all periods, their prices, and then the prices of the counts. Those of a period
/// are in its own money, before its weight and discount.
class HorizonRelaxation final : public Climbable {
 public:
  /// `levels` is by period, and null for one without units. All must outlive it.
  HorizonRelaxation(const Horizon& horizon, const std::vector<const JointGround::Level*>& levels);

  [[nodiscard]] Climb::Terrain terrain() const override;
  bool restrict_to(const std::vector<DcStatus>& status) override;
  std::vector<double> first_multipliers(const Solution* plan) override;
  std::vector<double> to_relative(std::vector<double> multipliers, const Solution* plan) override;
  std::vector<double> to_absolute(std::vector<double> multipliers) override;
  double evaluate(const std::vector<double>& multipliers, bool thorough) override;
  void find_slope(std::vector<double>& slope) override;
  [[nodiscard]] std::vector<double> openings() const override { return openings_; }
  [[nodiscard]] double bound_if(int opening, bool open) const override;
  Work take_work() override;

  /// Null for a period without units.
  [[nodiscard]] const JointRelaxation* period(int at) const { return parts_[at].relaxation.get(); }
  /// Those of one period, as its own relaxation has them, and the other way round.
  [[nodiscard]] std::vector<double> part_of(const std::vector<double>& multipliers, int period) const;
  void put_part(const std::vector<double>& own, int period, std::vector<double>& multipliers) const;
  [[nodiscard]] int size() const { return count(scales_); }
  [[nodiscard]] int counts() const { return count(count_rows_); }

 private:
  struct Part {
    std::unique_ptr<JointRelaxation> relaxation;
    int first_value = 0;
    int values = 0;
    int first_price = 0;
    int prices = 0;
    std::vector<double> multipliers{};  ///< Of the last evaluation.
  };

  /// `sign` times the number of open members is at most `most`.
  struct CountRow {
    int stage;
    const Count* count;
    double sign;
    double most;
  };

  void add_count_rows();
  [[nodiscard]] bool has_room(int stage, const std::vector<DcStatus>& status) const;
  double cost_if_open(int stage, int facility, bool exactly);
  double plan_asset(int asset, bool thorough);
  void note_alternatives(int asset, double least);

  const Horizon& horizon_;
  std::vector<Part> parts_;
  std::vector<CountRow> count_rows_;
  std::vector<double> scales_;
  int values_ = 0;
  std::vector<double> discount_;  ///< By stage.
  std::vector<DcStatus> status_;  ///< By opening, as are the next four.
  std::vector<double> count_price_;
  std::vector<double> openings_;
  std::vector<double> loss_if_open_;
  std::vector<double> loss_if_closed_;
  double bound_ = 0;

  // Of the asset in hand, by stage and state.
  Matrix cost_;
  Grid<char> is_exact_;
  Course course_;
  std::vector<double> slope_;
  Work work_ = 0;
};

}  // namespace echelon
