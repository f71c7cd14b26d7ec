#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "engine/bound/climb.hpp"
#include "engine/bound/node.hpp"
#include "engine/joint/climbable.hpp"

namespace echelon {

/// Bounds a node by climbing a relaxation, and branches on what opens. It takes one node at a time, and may leave it
/// unfinished. The root is first climbed on a coarse relaxation, if there is one. A subclass knows the problem.
class ClimbingBounder : public Bounder {
 public:
  /// For a root from nothing, for one from the coarse multipliers, and at a node, where many short climbs raise the
  /// tree's bound faster than few long ones.
  struct Paces {
    Climb::Pace cold;
    Climb::Pace refining;
    Climb::Pace node;
  };

  Explored explore(const Errand& errand, Effort& effort) final;

 protected:
  /// In branching, against a site of the same fixed cost: a gate or a hub changes what every site pays.
  static constexpr double kGatePriority = 10;

  explicit ClimbingBounder(const Paces& paces) : paces_(paces) {}

  [[nodiscard]] double cutoff() const { return cutoff_; }
  [[nodiscard]] const std::vector<double>& openness() const { return climb_->openness(); }

 private:
  /// Throws OutOfTime.
  virtual Climbable& set_up(const Deadline& deadline) = 0;
  [[nodiscard]] virtual bool has_coarse() const = 0;
  /// Gives the status of its facilities too.
  virtual std::unique_ptr<Climbable> make_coarse(std::vector<DcStatus>& status) = 0;
  /// Absolute multipliers of that relaxation, which has them, as ones of the fine.
  [[nodiscard]] virtual std::vector<double> refine(const Climbable& coarse,
                                                   const std::vector<double>& multipliers) const = 0;
  [[nodiscard]] virtual double level_that_prunes(double known_cost) const = 0;
  /// How much it matters whether the facility opens.
  [[nodiscard]] virtual double stake(int facility) const = 0;
  /// Adds a design, rounded from the openness.
  virtual void propose(const std::vector<DcStatus>& status, double bound, Explored& result) const = 0;
  /// After a thorough evaluation of the root.
  virtual void on_root(const Node& /*root*/, Explored& /*result*/, Effort& /*effort*/) const {}
  /// A bound on a node that has nothing left to branch on. It may add plans and proposals.
  virtual double bound_leaf(const Node& node, Explored& result, Effort& effort) = 0;

  bool advance(Climbable& relaxation, double known_cost, double cutoff, Effort& effort);
  Explored climb_coarse(Node root, double known_cost, Effort& effort);
  bool begin(const Node& node, const Solution* plan);
  void close(double bound);
  void conclude(Node node, bool is_done, Effort& effort);
  int fix_and_choose(std::vector<DcStatus>& status);
  void branch(Node node, Effort& effort);

  Paces paces_;
  Climbable* relaxation_ = nullptr;
  std::unique_ptr<Climbable> coarse_;
  std::vector<DcStatus> coarse_status_;
  bool is_coarse_done_ = false;
  std::optional<Climb> climb_;  ///< Of the node that it left unfinished, which has the next for its multipliers.
  std::shared_ptr<const std::vector<double>> left_at_;
  std::vector<double> slope_;
  Work slice_ = 0;
  double cutoff_ = kInfinity;
  Explored result_;
};

}  // namespace echelon
