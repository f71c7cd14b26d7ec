// The lanes in use form a forest. A lane within one of its trees closes a cycle, and one between two trees does so with
// a second that leads back. Far too many cycles are worth a look for a step to see all, so they are drawn at random,
// and one that loses is taken with a chance that falls as the search cools down.
#include "engine/walk/lane_pivots.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// For each source and need. More miss fewer good lanes, and try each less often.
constexpr int kPromisingLanes = 16;
/// As shares of what a lane in use pays for its charge. Hotter forgets the start, and colder is wasted.
constexpr double kFirstTemperature = 0.3;
constexpr double kLastTemperature = 0.06;
/// A loss of so many temperatures is not worth a draw.
constexpr double kHopeless = 12;
/// Between two changes of the temperature.
constexpr int kCyclesInRun = 1000;
/// With trucks or minimums: of sending all that the cycle can, and of emptying or filling a lane that is in use.
constexpr double kChanceOfAll = 0.5;
constexpr double kChanceOfUsedLane = 0.2;

}  // namespace

std::unique_ptr<LanePivots> LanePivots::of(const Problem& problem, const Order& order, const Solution& plan,
                                           Work length, double heat) {
  std::unique_ptr<LanePivots> search(new LanePivots(problem.upstream));
  if (!search->build(problem, order, plan)) return nullptr;
  search->find_promising();
  search->length_ = length;
  double paid = 0;
  int used = 0;
  for (const Lane& lane : search->lanes_) {
    if (lane.flow == 0 || lane.charge == kNone) continue;
    paid += lane.paid + lane.truck_cost > 0 ? std::max(lane.paid, lane.truck_cost) : lane.least * lane.unit_cost;
    ++used;
  }
  if (paid == 0) return nullptr;
  search->last_temperature_ = kLastTemperature * paid / used;
  search->first_temperature_ = search->last_temperature_ * std::pow(kFirstTemperature / kLastTemperature, heat);
  return search;
}

bool LanePivots::build(const Problem& problem, const Order& order, const Solution& plan) {
  if (problem.has_hubs() || !order.terms.empty() || problem.has_opening_terms()) return false;
  const std::vector<Amount> needs = draw_of(problem, order, plan.prices).nodes;
  std::map<int, double> flow_on;
  for (const ArcFlow& flow : plan.flows) flow_on[flow.arc] = flow.quantity;
  // The last source is that of the routes without a row.
  sources_ = count(problem.rows) + 1;
  vertices_.resize(sources_ + needs.size() + 1);
  std::vector<double> flows;
  std::vector<bool> is_taken(upstream_.charges.size());
  std::vector<double> drawn(sources_);
  for (int need = 0; need < count(needs); ++need) {
    const std::vector<Route> routes = upstream_.routes_into(needs[need].item);
    const auto limited = std::ranges::find_if(routes, [](const Route& route) { return !route.terms.empty(); });
    const double use = limited == routes.end() ? 1 : limited->terms.front().amount;
    for (const Route& route : routes) {
      if (route.gate != kNone && plan.prices.shut[route.gate]) continue;
      const bool has_own_measure = !route.terms.empty() && route.terms.front().amount != use;
      if (!route.inputs.empty() || count(route.terms) > 1 || count(route.charges) > 1 || has_own_measure || use < 0)
        return false;
      Lane lane{route.terms.empty() ? sources_ - 1 : route.terms.front().row, sources_ + need, route.cost / use};
      for (const auto& [at, weight] : route.charges) {
        if (is_taken[at] || weight == 0) return false;
        is_taken[at] = true;
        const Charge& charge = upstream_.charges[at];
        lane.charge = at;
        lane.weight = weight / use;
        lane.unit_cost -= charge.slope * lane.weight;
        lane.paid = charge.piece(kAnyTrucks).paid;
        lane.least = charge.rule.min_flow / lane.weight;
        lane.free_trucks = charge.rule.min_trucks;
        if (charge.counts_trucks())
          std::tie(lane.truck, lane.truck_cost) =
              std::pair(charge.rule.truck_capacity / lane.weight, charge.rule.truck_cost);
        has_steps_ = has_steps_ || lane.least > 0 || charge.counts_trucks();
      }
      lanes_.push_back(lane);
      drawn[lane.source] += flows.emplace_back(use * flow_on[route.arc]);
    }
  }
  const double total = sum(drawn);
  negligible_ = tolerance::kRounding * total;
  for (int source = 0; source < sources_; ++source) {
    lanes_.push_back({source, count(vertices_) - 1});
    const double room = source < count(problem.rows) ? std::min(problem.rows[source].most, 2 * total) : 2 * total;
    flows.push_back(std::ranges::count(lanes_, source, &Lane::source) > 1 ? room - drawn[source] : 0);
  }
  for (int lane = 0; lane < count(lanes_); ++lane) set_flow(lane, flows[lane]);
  return std::ranges::all_of(lanes_, [](const Lane& lane) { return lane.cost < kInfinity; });
}

/// By the mean cost of a lane that is as full as its two ends allow.
void LanePivots::find_promising() {
  std::vector<double> amount(vertices_.size());
  for (const Lane& lane : lanes_) {
    amount[lane.source] += lane.flow;
    amount[lane.need] += lane.flow;
  }
  std::vector<double> mean_cost(lanes_.size(), kInfinity);
  for (int at = 0; at < count(lanes_); ++at) {
    const Lane& lane = lanes_[at];
    const double most = std::min(amount[lane.source], amount[lane.need]);
    if (most == 0) continue;
    mean_cost[at] =
        std::min(cost_at(lane, most) / most, lane.truck < most ? cost_at(lane, lane.truck) / lane.truck : kInfinity);
    vertices_[lane.source].promising.push_back(at);
    vertices_[lane.need].promising.push_back(at);
  }
  for (Vertex& vertex : vertices_) {
    std::ranges::stable_sort(vertex.promising, {}, [&](int at) { return mean_cost[at]; });
    if (&vertex != &vertices_.back()) vertex.promising.resize(std::min(count(vertex.promising), kPromisingLanes));
    entrants_.insert(entrants_.end(), vertex.promising.begin(), vertex.promising.end());
  }
}

double LanePivots::cost_at(const Lane& lane, double flow) const {
  if (flow <= negligible_) return 0;
  const double cost = lane.paid + lane.unit_cost * flow;
  if (!has_steps_) return cost;
  if (flow < lane.least - negligible_) return kInfinity;
  return cost + lane.truck_cost * std::max(0.0, std::ceil((flow - negligible_) / lane.truck) - lane.free_trucks);
}

void LanePivots::set_flow(int lane, double flow) {
  Lane& own = lanes_[lane];
  if (flow <= negligible_) flow = 0;
  for (const int end : {own.source, own.need}) {
    if (own.flow == 0 && flow > 0) vertices_[end].used.push_back(lane);
    if (own.flow > 0 && flow == 0) std::erase(vertices_[end].used, lane);
  }
  own.flow = flow;
  own.cost = cost_at(own, flow);
}

/// Of the vertices that have no component.
void LanePivots::span(int root, Random& random) {
  std::vector<int>& members = members_[root];
  members.assign(1, root);
  vertices_[root].component = root;
  vertices_[root].depth = 0;
  for (int next = 0; next < count(members); ++next) {
    // Where lanes in use close a cycle, each should at times be the one that the tree leaves out.
    if (has_steps_) std::swap(members[next], members[next + random.below(count(members) - next)]);
    const int vertex = members[next];
    for (const int lane : vertices_[vertex].used) {
      const int other = lanes_[lane].source + lanes_[lane].need - vertex;
      if (vertices_[other].component != kNone) continue;
      vertices_[other].parent_lane = lane;
      vertices_[other].parent = vertex;
      vertices_[other].depth = vertices_[vertex].depth + 1;
      vertices_[other].component = root;
      members.push_back(other);
    }
  }
}

/// Along the tree. A lane that is passed from its source gains flow.
void LanePivots::add_path(int from, int to) {
  while (from != to) {
    if (vertices_[from].depth >= vertices_[to].depth) {
      cycle_.push_back({vertices_[from].parent_lane, from < sources_ ? 1.0 : -1.0});
      from = vertices_[from].parent;
    } else {
      cycle_.push_back({vertices_[to].parent_lane, to < sources_ ? -1.0 : 1.0});
      to = vertices_[to].parent;
    }
  }
}

bool LanePivots::draw_cycle(Random& random) {
  int entering = random.pick(entrants_);
  if (has_steps_ && random.chance(kChanceOfUsedLane)) entering = random.pick(vertices_[lanes_[entering].source].used);
  const Lane& lane = lanes_[entering];
  const Vertex& source = vertices_[lane.source];
  const Vertex& need = vertices_[lane.need];
  const bool is_in_tree =
      (source.depth > 0 && source.parent_lane == entering) || (need.depth > 0 && need.parent_lane == entering);
  if (is_in_tree || lane.barred_until > pivots_) return false;
  cycle_.assign(1, {entering, 1});
  if (source.component == need.component) {
    add_path(lane.need, lane.source);
    if (lane.flow > 0 && random.chance(0.5)) {
      for (Turn& turn : cycle_) turn.sign = -turn.sign;
    }
    return true;
  }
  // The way back begins or ends in the smaller tree.
  const bool is_need_smaller = members_[need.component].size() < members_[source.component].size();
  const std::vector<int>& smaller = members_[is_need_smaller ? need.component : source.component];
  int vertex = random.pick(smaller);
  if ((vertex < sources_) != is_need_smaller && !vertices_[vertex].used.empty()) {
    const Lane& next = lanes_[random.pick(vertices_[vertex].used)];
    vertex = next.source + next.need - vertex;
  }
  const std::vector<int>& ways = vertices_[vertex].promising;
  for (int tried = 0, at = ways.empty() ? 0 : random.below(count(ways)); tried < count(ways);
       ++tried, at = at + 1 == count(ways) ? 0 : at + 1) {
    const Lane& back = lanes_[ways[at]];
    if (vertices_[back.source].component != need.component || vertices_[back.need].component != source.component ||
        back.barred_until > pivots_)
      continue;
    cycle_.push_back({ways[at], 1});
    add_path(lane.need, back.source);
    add_path(back.need, lane.source);
    return true;
  }
  return false;
}

/// All that the cycle can send, or what brings one of its lanes to a full truck or to its minimum.
double LanePivots::draw_amount(Random& random) const {
  double most = kInfinity;
  for (const Turn& turn : cycle_) most = turn.sign < 0 ? std::min(most, lanes_[turn.lane].flow) : most;
  if (!has_steps_ || random.chance(kChanceOfAll)) return most;
  const Turn& turn = random.pick(cycle_);
  const Lane& lane = lanes_[turn.lane];
  if (lane.truck == kInfinity || lane.flow < lane.least) return std::min(most, std::abs(lane.flow - lane.least));
  const double trucks = (lane.flow + turn.sign * negligible_) / lane.truck;
  return std::min(most, std::abs((turn.sign > 0 ? std::ceil(trucks) : std::floor(trucks)) * lane.truck - lane.flow));
}

void LanePivots::pivot(double amount, double change, int tenure, Random& random) {
  if (change > 0 && change_ <= best_change_) {
    best_flows_.clear();
    for (int source = 0; source < sources_; ++source) {
      for (const int lane : vertices_[source].used) best_flows_.emplace_back(lane, lanes_[lane].flow);
    }
  }
  ++pivots_;
  best_change_ = std::min(best_change_, change_ += change);
  for (const Turn& turn : cycle_) {
    Lane& lane = lanes_[turn.lane];
    set_flow(turn.lane, lane.flow + turn.sign * amount);
    if (lane.flow == 0) lane.barred_until = pivots_ + tenure;
  }
  const Lane& entering = lanes_[cycle_.front().lane];
  for (const int component : {vertices_[entering.source].component, vertices_[entering.need].component}) {
    for (const int vertex : members_[component]) vertices_[vertex].component = kNone;
  }
  for (const Turn& turn : cycle_) {
    for (const int end : {lanes_[turn.lane].source, lanes_[turn.lane].need}) {
      if (vertices_[end].component == kNone) span(end, random);
    }
  }
}

bool LanePivots::advance(Work slice, int tenure, Random& random, Effort& effort) {
  members_.resize(vertices_.size());
  for (int vertex = 0; vertex < count(vertices_); ++vertex) {
    if (vertices_[vertex].component == kNone) span(vertex, random);
  }
  const Work start = done_;
  while (done_ < std::min(length_, start + slice) && !effort.deadline.passed()) {
    const double temperature = first_temperature_ * std::pow(last_temperature_ / first_temperature_,
                                                             static_cast<double>(done_) / static_cast<double>(length_));
    const std::int64_t before = pivots_;
    for (int drawn = 0; drawn < kCyclesInRun; ++drawn) {
      done_ += work_of::following(3);
      if (!draw_cycle(random)) continue;
      const double amount = draw_amount(random);
      double change = 0;
      for (const Turn& turn : cycle_) {
        const Lane& lane = lanes_[turn.lane];
        change += cost_at(lane, lane.flow + turn.sign * amount) - lane.cost;
      }
      done_ += work_of::following(count(cycle_));

      if (amount <= negligible_ || change > kHopeless * temperature ||
          (change > 0 && !random.chance(std::exp(-change / temperature))))
        continue;
      pivot(amount, change, tenure, random);
      done_ += work_of::following(count(members_[vertices_[lanes_[cycle_.front().lane].source].component]) + 10);
    }
    // The tabu list must run out even where it bars every pivot.
    if (pivots_ == before) ++pivots_;
  }
  effort.work += done_ - start;
  return done_ < length_;
}

std::vector<int> LanePivots::best_holds() const {
  std::vector<int> held(upstream_.charges.size(), kUnused);
  const auto hold = [&](const Lane& lane, double flow) {
    if (lane.charge != kNone && flow > 0)
      held[lane.charge] = upstream_.charges[lane.charge].hold_for(flow * lane.weight);
  };
  if (change_ <= best_change_) {
    for (const Lane& lane : lanes_) hold(lane, lane.flow);
  } else {
    for (const auto& [lane, flow] : best_flows_) hold(lanes_[lane], flow);
  }
  return held;
}

}  // namespace echelon
