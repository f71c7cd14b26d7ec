#include "engine/plants/plant_bound.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/bound/ascent.hpp"
#include "engine/plants/joint_relaxation.hpp"

namespace echelon {
namespace {

constexpr double kFirstStep = 0.1;
constexpr int kRootPatience = 20;
constexpr int kNodePatience = 6;
constexpr int kMostZones = 16;
constexpr double kMostLinks = 60'000;
constexpr double kPlantTreeBytes = 96e6;
constexpr int kRootIterations = 900;
constexpr int kNodeIterations = 120;

struct PlantNode {
  double bound = -kInfinity;
  std::vector<DcStatus> status;
  std::shared_ptr<const std::vector<double>> multipliers;
};

/// Every rank has the same zones, and so the same multipliers.
PackedNode pack_plant_node(const PlantNode& node) {
  PackedNode packed{.bound = node.bound, .rest = {}};
  pack_list(packed.rest, node.status);
  pack_list(packed.rest, *node.multipliers);
  return packed;
}

PlantNode unpack_plant_node(const PackedNode& packed) {
  Unpacker in(packed.rest);
  return {.bound = packed.bound,
          .status = in.list<DcStatus>(),
          .multipliers = std::make_shared<const std::vector<double>>(in.list<double>())};
}

/// The volume algorithm at one node, which can be left and taken up again after any iteration.
struct Climb {
  PlantNode node;
  int iterations;
  StepSize steps;
  std::vector<double> trial = *node.multipliers;
  std::vector<double> best = trial;
  std::vector<double> direction = std::vector<double>(trial.size());
  std::vector<double> openness = std::vector<double>(node.status.size());
  double bound = -kInfinity;
  int done = 0;
};

class PlantBound : public Prover {
 public:
  PlantBound(const Problem& problem, bool zoned) : problem_(problem), zoned_(zoned) {}

  Yield advance(const SharedSolution& best, Work slice, Effort& effort) override {
    known_cost_ = best ? best->cost : kInfinity;
    if (!relaxation_) begin(best.get());
    Yield yield;
    for (const Work end = effort.work + slice; effort.work < end && !effort.deadline.passed() && take_node();) {
      if (!iterate(*climb_)) {
        const bool held_optimum = holds_optimum(climb_->node);
        branch(*climb_, yield);
        climb_.reset();
        if (held_optimum) check_optimum_survives();
      }
      effort.work += relaxation_->take_work();
    }
    for (; !nodes_.empty() && nodes_.rbegin()->first >= std::min(closed_, cutoff());
         nodes_.erase(std::prev(nodes_.end())))
      close(nodes_.rbegin()->first);
    return yield;
  }

  [[nodiscard]] bool has_work() const override { return !relaxation_ || climb_ || !nodes_.empty(); }
  [[nodiscard]] double bound() const override {
    if (!relaxation_) return -kInfinity;
    return std::min({closed_, nodes_.empty() ? kInfinity : nodes_.begin()->first,
                     climb_ ? std::max(climb_->bound, climb_->node.bound) : kInfinity});
  }
  [[nodiscard]] bool has_branched() const override { return has_branched_; }
  [[nodiscard]] std::vector<double> waiting_bounds(int most) const override {
    return first_bounds(nodes_, most, [](const auto& entry) { return entry.first; });
  }
  std::vector<PackedNode> hand_out(int most) override {
    return remove_every_second(nodes_, most, [](const auto& entry) { return pack_plant_node(entry.second); });
  }
  void take_in(const PackedNode& node) override { nodes_.emplace(node.bound, unpack_plant_node(node)); }
  void forget_all() override {
    nodes_.clear();
    climb_.reset();
    closed_ = kInfinity;
  }

 private:
  [[nodiscard]] double cutoff() const { return pruning_level(problem_, known_cost_); }

  void close(double bound) { closed_ = std::min(closed_, bound); }

  [[nodiscard]] bool holds_optimum(const PlantNode& node) const {
    const Solution* optimum = problem_.known_optimum.get();
    return optimum != nullptr && std::ranges::none_of(indices(count(node.status)), [&](int plant) {
             return node.status[plant] == (optimum->prices.shut[plant] ? DcStatus::kOpen : DcStatus::kClosed);
           });
  }

  void check_optimum_survives() const {
    const double cost = problem_.known_optimum->cost;
    const auto keeps = [&](const auto& entry) {
      return holds_optimum(entry.second) && !contradicts(entry.first, cost);
    };
    if (contradicts(closed_, cost) && std::ranges::none_of(nodes_, keeps))
      throw std::logic_error("the tree over plants lost the known optimum");
  }

  void begin(const Solution* plan) {
    const Upstream& upstream = problem_.upstream;
    const int affordable = static_cast<int>(
        std::min(kMostLinks / std::max(1, upstream.plants * upstream.products), problem_.distribution.units() / 20.0));
    relaxation_.emplace(problem_, zoned_ && upstream.has_choice() ? std::clamp(affordable, 1, kMostZones) : 1);
    PlantNode root{.status = upstream.plant_status,
                   .multipliers = std::make_shared<const std::vector<double>>(relaxation_->first_multipliers(plan))};
    climb_.emplace(Climb{std::move(root), kRootIterations, StepSize(kFirstStep, kRootPatience)});
  }

  bool take_node() {
    if (climb_) return true;
    if (nodes_.empty() || nodes_.begin()->first >= std::min(closed_, cutoff())) return false;
    climb_.emplace(Climb{std::move(nodes_.extract(nodes_.begin()).mapped()), kNodeIterations,
                         StepSize(kFirstStep, kNodePatience)});
    return true;
  }

  /// False once the node is done.
  bool iterate(Climb& climb) {
    const std::vector<double>& scales = relaxation_->step_scales();
    const int units = relaxation_->units();
    const double bound = relaxation_->evaluate(climb.trial, climb.node.status, slope_);
    const bool improved = bound > climb.bound;
    if (improved) {
      climb.bound = bound;
      climb.best = climb.trial;
    }
    if (climb.bound >= cutoff()) return false;
    // A price at zero cannot fall, so that part of a direction does not count toward its length.
    const auto is_stuck = [&](int at) { return at >= units && climb.best[at] == 0 && climb.direction[at] <= 0; };
    double own = 0;
    double mixed = 0;
    double mean = 0;
    for (int at = 0; at < count(slope_); ++at) {
      const bool stuck = is_stuck(at);
      const double slope = stuck ? std::max(0.0, slope_[at]) : slope_[at];
      const double direction = stuck ? 0 : climb.direction[at];
      own += scales[at] * slope * slope;
      mixed += scales[at] * slope * direction;
      mean += scales[at] * direction * direction;
    }
    const double weight = climb.steps.blend(climb.done, own, mixed, mean);
    for (int plant = 0; plant < count(climb.openness); ++plant)
      climb.openness[plant] += weight * (relaxation_->open_plants()[plant] - climb.openness[plant]);
    if (!climb.steps.adapt(improved, mixed >= 0) || ++climb.done == climb.iterations) return false;
    const double stride = climb.steps.stride(
        std::max(std::abs(climb.bound), known_cost_ < kInfinity ? known_cost_ : kTiny), known_cost_ - climb.bound);
    for (int at = 0; at < count(slope_); ++at) {
      climb.direction[at] += weight * (slope_[at] - climb.direction[at]);
      climb.trial[at] =
          std::max(at < units ? -kInfinity : 0, climb.best[at] + stride * scales[at] * climb.direction[at]);
    }
    return true;
  }

  void propose(const Climb& climb, Yield& yield) const {
    Proposal proposal{relaxation_->open_sites(), climb.bound};
    std::ranges::sort(proposal.open);
    for (int plant = 0; plant < count(climb.openness) && problem_.upstream.has_choice(); ++plant) {
      if (relaxation_->open_plants()[plant] != 0) proposal.plants.push_back(plant);
    }
    if (problem_.distribution.could_serve(proposal.open)) yield.proposals.push_back(std::move(proposal));
  }

  void branch(const Climb& climb, Yield& yield) {
    PlantNode node{std::max(climb.bound, climb.node.bound), climb.node.status,
                   std::make_shared<const std::vector<double>>(climb.best)};
    if (node.bound >= cutoff()) return close(node.bound);
    relaxation_->evaluate(climb.best, node.status, slope_);
    propose(climb, yield);
    int chosen = kNone;
    double best_score = -1;
    for (int plant = 0; plant < count(node.status); ++plant) {
      if (node.status[plant] != DcStatus::kOptional) continue;
      const double score =
          climb.openness[plant] * (1 - climb.openness[plant]) * (problem_.upstream.plant_fixed_cost[plant] + kTiny);
      if (relaxation_->bound_if(plant, true) >= cutoff()) {
        close(relaxation_->bound_if(plant, true));
        node.status[plant] = DcStatus::kClosed;
      } else if (score > best_score) {
        std::tie(best_score, chosen) = std::pair(score, plant);
      }
    }
    const bool is_full = sizeof(double) * static_cast<double>(climb.best.size() * nodes_.size()) > kPlantTreeBytes;
    if (chosen == kNone || is_full) return close(node.bound);
    has_branched_ = true;
    for (const bool open : {true, false}) {
      PlantNode child = node;
      child.status[chosen] = open ? DcStatus::kOpen : DcStatus::kClosed;
      child.bound = std::max(node.bound, relaxation_->bound_if(chosen, open));
      nodes_.emplace(child.bound, std::move(child));
    }
  }

  const Problem& problem_;
  bool zoned_;
  std::optional<JointRelaxation> relaxation_;
  std::optional<Climb> climb_;
  std::multimap<double, PlantNode> nodes_;
  double closed_ = kInfinity;  ///< The least bound of the nodes that were pruned, or had no plant left to decide.
  double known_cost_ = kInfinity;
  std::vector<double> slope_;
  bool has_branched_ = false;
};

}  // namespace

std::unique_ptr<Prover> make_plant_bound(const Problem& problem, bool zoned) {
  return std::make_unique<PlantBound>(problem, zoned);
}

}  // namespace echelon
