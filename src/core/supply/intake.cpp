// Each node takes its cheapest open lane. A lane that is then short of its minimum, or of the trucks that it pays for
// anyway, draws what the others can spare, at the least loss first.
#include "core/supply/intake.hpp"

#include <algorithm>

namespace echelon {
namespace {

/// Of the usual cost, for goods that no lane brings and for weight that a minimum lacks.
constexpr double kShortagePenalty = 3;
/// So many of the closed lanes are tried in place of each open one.
constexpr int kEntrantsSwapped = 6;

void make_move(const Intake::Move& move, std::vector<int>& open) {
  std::erase(open, move.closes);
  if (move.opens != kNone) open.push_back(move.opens);
}

}  // namespace

Intake::Intake(const Upstream& upstream, const Inlet& inlet, const std::vector<double>& passing, Landed& paths,
               Work& work)
    : work_(work), load_(inlet.charges.size()) {
  std::vector<int> nodes;
  for (int node = inlet.first_node; node < inlet.end_node; ++node) {
    if (passing[node] > 0) nodes.push_back(node);
  }
  if (nodes.empty()) return;
  for (const int number : inlet.charges)
    lanes_.push_back({number, &upstream.charges[number], upstream.charges[number].piece(kAnyTrucks)});
  cost_.reset(count(lanes_), count(nodes), kInfinity);
  weight_.reset(count(lanes_), count(nodes));
  double total_weight = 0;
  double dearest_total = 0;
  for (int at = 0; at < count(nodes); ++at) {
    const int node = nodes[at];
    double uncharged = kInfinity;
    double at_slope = kInfinity;
    double dearest = 0;
    double heaviest = 0;
    for (int arc = upstream.first_arc[node]; arc < upstream.first_arc[node + 1]; ++arc) {
      const double before = passing[node] * paths.cost_before_charge(node, arc);
      const auto [charge, each] = upstream.charge_on(arc);
      if (charge == kNone) uncharged = std::min(uncharged, before);
      if (charge == kNone || before == kInfinity || upstream.charges[charge].is_out_of_reach()) continue;
      const int lane = upstream.charges[charge].position;
      const double weight = weight_[lane][at] = passing[node] * each;
      cost_[lane][at] = before + weight * lanes_[lane].charge->rate();
      at_slope = std::min(at_slope, before + weight * lanes_[lane].charge->slope);
      dearest = std::max(dearest, std::abs(cost_[lane][at]) + lanes_[lane].piece.paid);
      heaviest = std::max(heaviest, weight);
    }
    uncharged_.push_back(uncharged < kInfinity ? uncharged : kShortagePenalty * dearest);
    at_slopes_ += std::min(at_slope, uncharged_.back());
    dearest_total += dearest;
    total_weight += heaviest;
    work_ += work_of::following(2 * Work{upstream.arcs_into(node)});
  }
  penalty_ = total_weight > 0 ? kShortagePenalty * dearest_total / total_weight : 0;
  source_.resize(nodes.size());
}

double Intake::top_up(int lane) {
  const Charge::Piece& piece = lanes_[lane].piece;
  const auto wanted_on = [&](int one) {
    return std::max(lanes_[one].piece.least, lanes_[one].piece.room < kInfinity ? lanes_[one].piece.room : 0);
  };
  if (load_[lane] >= wanted_on(lane)) return 0;
  offers_.clear();
  for (int at = 0; at < count(source_); ++at) {
    if (source_[at] == lane || weight_[lane][at] == 0) continue;
    const double now = source_[at] == kNone ? uncharged_[at] : cost_[source_[at]][at];
    offers_.emplace_back((cost_[lane][at] - now) / weight_[lane][at], at);
  }
  std::ranges::sort(offers_);
  work_ += work_of::following(count(offers_));
  double loss = 0;
  for (const auto& [unit_loss, at] : offers_) {
    // Room that is paid for anyway is worth the rate of a truck.
    const double goal = unit_loss < lanes_[lane].charge->rate() ? wanted_on(lane) : piece.least;
    if (load_[lane] >= goal) break;
    const int giver = source_[at];
    double share = std::min(share_[at], (goal - load_[lane]) / weight_[lane][at]);
    if (giver != kNone && weight_[giver][at] > 0) {
      share = std::min(share, std::max(0.0, load_[giver] - wanted_on(giver)) / weight_[giver][at]);
      load_[giver] -= share * weight_[giver][at];
    }
    share_[at] -= share;
    load_[lane] += share * weight_[lane][at];
    loss += unit_loss * share * weight_[lane][at];
  }
  return loss;
}

double Intake::cost(const std::vector<int>& open) {
  for (const int lane : open) load_[lane] = 0;
  share_.assign(source_.size(), 1);
  double total = 0;
  for (int at = 0; at < count(source_); ++at) {
    double least = uncharged_[at];
    source_[at] = kNone;
    for (const int lane : open) {
      if (cost_[lane][at] < least) std::tie(least, source_[at]) = std::pair(cost_[lane][at], lane);
    }
    total += least;
    if (source_[at] != kNone) load_[source_[at]] += weight_[source_[at]][at];
  }
  for (const int lane : open) total += top_up(lane);
  for (const int lane : open) {
    const auto& [number, charge, piece] = lanes_[lane];
    // What does not fit goes as if by more of the same.
    const double copies = load_[lane] > charge->most && charge->most > 0 ? load_[lane] / charge->most : 1;
    total += copies * piece.paid - charge->rate() * std::min(load_[lane], piece.room);
    if (exceeds(piece.least, load_[lane])) total += penalty_ * (piece.least - load_[lane]);
  }
  work_ += work_of::following(4 + 2 * count(open)) + work_of::looping(Work{count(source_)} * (1 + count(open)));
  return total;
}

std::vector<Intake::Move> Intake::moves_from(const std::vector<int>& open, bool only_closes) {
  const double now = cost(open);
  std::vector<Move> all;
  std::vector<int> after;
  const auto add = [&](int opens, int closes) {
    Move& move = all.emplace_back(Move{opens, closes});
    after = open;
    make_move(move, after);
    move.estimate = cost(after) - now;
  };
  for (int lane = 0; lane < count(lanes_) && !only_closes; ++lane) {
    const bool is_of_use =
        std::any_of(cost_[lane], cost_[lane] + cost_.columns(), [](double one) { return one < kInfinity; });
    if (is_of_use && std::ranges::count(open, lane) == 0) add(lane, kNone);
  }
  std::ranges::stable_sort(all, {}, &Move::estimate);
  const int entrants = std::min(count(all), kEntrantsSwapped);
  for (const int lane : open) {
    add(kNone, lane);
    for (int at = 0; at < entrants; ++at) add(all[at].opens, lane);
  }
  return all;
}

/// From each node's cheapest lane. Closing comes first, since it takes few trials.
std::vector<int> Intake::descend() {
  std::vector<int> open;
  for (int at = 0; at < count(source_); ++at) {
    const auto at_slope = [&](int lane) {
      return cost_[lane][at] + weight_[lane][at] * (lanes_[lane].charge->slope - lanes_[lane].charge->rate());
    };
    const int cheapest = std::ranges::min(indices(count(lanes_)), {}, at_slope);
    if (at_slope(cheapest) < uncharged_[at] && std::ranges::count(open, cheapest) == 0) open.push_back(cheapest);
  }
  const double least_gain = tolerance::kLimit * std::abs(at_slopes_);
  for (const bool only_closes : {true, false}) {
    for (int step = 0; step < count(lanes_); ++step) {
      const std::vector<Move> moves = moves_from(open, only_closes);
      const auto best = std::ranges::min_element(moves, {}, &Move::estimate);
      if (best == moves.end() || best->estimate >= -least_gain) break;
      make_move(*best, open);
    }
  }
  return open;
}

std::vector<int> Intake::best_set() {
  std::vector<int> open = descend();
  for (int& lane : open) lane = lanes_[lane].number;
  return open;
}

double Intake::least_excess() { return std::max(0.0, cost(descend()) - at_slopes_); }

std::vector<Intake::Move> Intake::moves(const std::vector<int>& held) {
  std::vector<int> open = indices(count(lanes_));
  std::erase_if(open, [&](int lane) { return held[lanes_[lane].number] == kUnused; });
  std::vector<Move> all = moves_from(open, false);
  for (Move& move : all) {
    for (int* lane : {&move.opens, &move.closes}) *lane = *lane == kNone ? kNone : lanes_[*lane].number;
  }
  return all;
}

std::vector<double> passing_nodes(const Upstream& upstream, const std::vector<ArcFlow>& flows) {
  std::vector<double> passing(upstream.nodes());
  for (const ArcFlow& flow : flows) passing[flow.node] += flow.quantity;
  return passing;
}

double likely_excess(const Problem& problem, const Prices& prices, const std::vector<ArcFlow>& flows, Work& work) {
  const std::vector<double> passing = passing_nodes(problem.upstream, flows);
  Landed paths(problem, prices);
  double excess = 0;
  for (const Inlet& inlet : problem.upstream.inlets)
    excess += Intake(problem.upstream, inlet, passing, paths, work).least_excess();
  work += paths.take_work();
  return excess;
}

}  // namespace echelon
