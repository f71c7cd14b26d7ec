// The units of a joined problem, with their lanes and the sites' limits on their loads.

#include <algorithm>
#include <map>

#include "core/supply/joined.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

double amount_in(std::span<const Term> terms, int row) {
  const auto term = std::ranges::find(terms, row, &Term::row);
  return term == terms.end() ? 0 : term->amount;
}

/// By row on the lanes of one period: the same row of another, where both are plain limits on those lanes. Else kNone.
std::vector<int> like_rows(const Problem& problem, const Problem& other) {
  const auto is_plain = [](const LimitRow& row) { return !row.on_arcs && !row.is_signed && row.most > 0; };
  std::map<std::pair<RowMeaning::Kind, int>, int> known;
  for (int row = 0; row < other.lane_rows; ++row) {
    if (is_plain(other.rows[row])) known[{other.legend.rows[row].kind, other.legend.rows[row].entry}] = row;
  }
  std::vector<int> like(problem.lane_rows, kNone);
  for (int row = 0; row < problem.lane_rows; ++row) {
    const auto found = known.find({problem.legend.rows[row].kind, problem.legend.rows[row].entry});
    if (found != known.end() && is_plain(problem.rows[row])) like[row] = found->second;
  }
  return like;
}

}  // namespace

std::span<const Joined::Member> Joined::members_of(int unit) const {
  return {members_.data() + first_member_[unit], members_.data() + first_member_[unit + 1]};
}

void Joined::add_units() {
  const bool are_shared = horizon_.fixes_assignments;
  for (int at = 0; at < count(parts_) && content_ != Content::kSupply; ++at) {
    parts_[at].unit.resize(parts_[at].problem->distribution.units());
    for (int unit = 0; unit < count(parts_[at].unit); ++unit) members_.push_back({at, unit});
  }
  const auto number_of = [&](const Member& one) { return parts_[one.part].problem->unit_numbers[one.unit]; };
  if (are_shared) std::ranges::stable_sort(members_, {}, number_of);
  for (int end = 1; end <= count(members_); ++end) {
    if (!are_shared || end == count(members_) || number_of(members_[end]) != number_of(members_[end - 1]))
      first_member_.push_back(end);
  }
  Distribution& distribution = problem_.distribution;
  const int products = parts_.front().problem->products();
  const bool has_points =
      std::ranges::all_of(parts_, [](const Part& part) { return count(part.problem->points) == count(part.unit); });
  for (int unit = 0; unit + 1 < count(first_member_); ++unit) {
    double& load = distribution.load.emplace_back();
    std::vector<Amount>& demand = problem_.demand.emplace_back();
    for (const auto& [at, own] : members_of(unit)) {
      const Problem& problem = *parts_[at].problem;
      parts_[at].unit[own] = unit;
      if (!are_shared || at == busiest_) load = problem.distribution.load[own];
      for (const Amount& want : problem.demand[own]) demand.push_back({at * products + want.item, want.quantity});
      if (has_points && count(problem_.points) == unit) problem_.points.push_back(problem.points[own]);
    }
  }
  distribution.total_load = sum(distribution.load);
  distribution.split = std::ranges::any_of(parts_, [](const Part& part) { return part.problem->distribution.split; });

  double all_load = 0;
  for (const Part& part : parts_) all_load += part.problem->distribution.total_load;
  if (content_ == Content::kSupply) distribution.total_load = all_load;
  const double weight_share = all_load > 0 ? distribution.total_load / all_load : 1;
  for (const Part& part : parts_) {
    for (const double weight : part.problem->weight) problem_.weight.push_back(weight * weight_share);
  }
  std::vector<double> loads(parts_.size());
  auto& [lightest, heaviest] = problem_.weight_per_load;
  for (int unit = 0; unit < distribution.units(); ++unit) {
    std::ranges::fill(loads, 0);
    for (const auto& [at, own] : members_of(unit)) loads[at] = parts_[at].problem->distribution.load[own];
    const double load = distribution.load[unit];
    for (int at = 0; at < count(parts_); ++at) {
      if (load > 0) parts_[at].least_load = std::min(parts_[at].least_load, loads[at] / load);
      if (loads[at] > 0) parts_[at].most_load = std::max(parts_[at].most_load, load > 0 ? loads[at] / load : kInfinity);
    }
    if (load == 0) continue;
    lightest = std::min(lightest, weight_share * sum(loads) / load);
    heaviest = std::max(heaviest, weight_share * sum(loads) / load);
  }
  limit_loads();
}

/// As far as the limits of the periods imply it.
void Joined::limit_loads() {
  Distribution& distribution = problem_.distribution;
  distribution.capacity.assign(distribution.sites(), distribution.load_to_share());
  distribution.min_load.assign(distribution.sites(), 0);
  capacity_part_ = minimum_part_ = std::vector<int>(distribution.sites(), busiest_);
  if (content_ == Content::kSupply || (count(parts_) > 1 && !horizon_.fixes_assignments)) return;
  for (int at = 0; at < count(parts_); ++at) {
    const Part& part = parts_[at];
    const Distribution& limits = part.problem->distribution;
    for (int site = 0; site < distribution.sites(); ++site) {
      const int own = part.own_site[site];
      const double capacity = own == kNone ? 0 : limits.capacity[own];
      if (part.least_load > 0 && part.least_load < kInfinity &&
          capacity / part.least_load < distribution.capacity[site]) {
        distribution.capacity[site] = capacity / part.least_load;
        capacity_part_[site] = at;
      }
      if (own != kNone && part.most_load > 0 && limits.min_load[own] / part.most_load > distribution.min_load[site]) {
        distribution.min_load[site] = limits.min_load[own] / part.most_load;
        minimum_part_[site] = at;
      }
    }
  }
}

/// Among all facilities a minimum is left out, since its row would have negative terms in every lane of the site.
void Joined::add_load_rows(Part& part) {
  constexpr double kAlike = 1 + 10 * tolerance::kLastDigits;
  const Distribution& own = part.problem->distribution;
  const Distribution& joined = problem_.distribution;
  part.capacity_row = part.minimum_row = std::vector<int>(joined.sites(), kNone);
  const auto add = [&](int site, double most) {
    problem_.rows.push_back({.most = most,
                             .scale = std::abs(most),
                             .reach = std::max(own.total_load, std::abs(most)),
                             .breadth = 1.0 / count(parts_),
                             .gates = {site},
                             .is_signed = most < 0});
    return count(problem_.rows) - 1;
  };
  for (int site = 0; site < joined.sites() && content_ != Content::kSupply; ++site) {
    if (part.own_site[site] == kNone || !joined.quotas.counts(site)) continue;
    const double capacity = own.capacity[part.own_site[site]];
    const double minimum = own.min_load[part.own_site[site]];
    const bool is_implied = part.most_load < kInfinity && capacity * kAlike >= part.most_load * joined.capacity[site];
    if (capacity > 0 && capacity < own.total_load && !is_implied) part.capacity_row[site] = add(site, capacity);
    const double sure =
        joined.min_load[site] > 0 && part.least_load < kInfinity ? part.least_load * joined.min_load[site] : 0;
    if (minimum > kAlike * sure && !has_choices_) part.minimum_row[site] = add(site, -minimum);
  }
}

// Seasons mostly differ by a factor, so that one period's rows stand for those of many.
std::vector<std::vector<char>> Joined::find_implied_rows(Effort& effort) const {
  const Part& main = parts_[busiest_];
  std::vector<std::vector<char>> is_implied(parts_.size());
  in_parallel(count(parts_), effort, [&](int at, Effort& own) {
    const Part& part = parts_[at];
    const Problem& problem = *part.problem;
    std::vector<char>& implied = is_implied[at] = std::vector<char>(problem.lane_rows);
    const bool has_meanings = !problem.legend.rows.empty() && !main.problem->legend.rows.empty();
    if (at == busiest_ || !horizon_.fixes_assignments || content_ == Content::kSupply || !has_meanings) return;
    const std::vector<int> like = like_rows(problem, *main.problem);
    for (int row = 0; row < count(like); ++row) implied[row] = like[row] == kNone ? 0 : 1;
    std::vector<Term> terms;
    const auto compare = [&](std::span<const Term> of_main) {
      for (const auto& [row, amount] : terms) {
        if (implied[row] != 0 && amount / problem.rows[row].most > (1 + tolerance::kLp) *
                                                                       amount_in(of_main, like[row]) /
                                                                       main.problem->rows[like[row]].most)
          implied[row] = 0;
      }
    };
    for (int facility = 0; facility < count(part.facility) && std::ranges::count(implied, 1) > 0; ++facility) {
      if (part.facility[facility] == kNone || own.deadline.passed()) continue;
      const bool is_in_main = main.facility[facility] != kNone;
      terms = problem.facilities.terms[facility];
      std::erase_if(terms, [&](const Term& term) { return term.row >= problem.lane_rows; });
      compare(is_in_main ? std::span(main.problem->facilities.terms[facility]) : std::span<const Term>());
      for (int unit = 0; unit < count(part.unit) && !problem.is_gate(facility); ++unit) {
        const std::span<const Term> found = problem.terms(facility, unit);
        terms.assign(found.begin(), found.end());
        const std::span<const Member> twin = rows_with(members_of(part.unit[unit]), &Member::part, busiest_);
        compare(twin.empty() || !is_in_main ? std::span<const Term>()
                                            : main.problem->terms(facility, twin.front().unit));
      }
      own.work += work_of::following(2 * Work{count(part.unit)});
    }
  });
  return is_implied;
}

/// `landed` is by part, joined site and product, where the lanes pay for their goods.
LaneTerms Joined::add_lanes_from(int site, const std::vector<Matrix>& landed) {
  LaneTerms table;
  for (int unit = 0; unit < problem_.distribution.units(); ++unit) {
    double cost = 0;
    const int first_term = count(table.terms);
    for (const auto& [at, own] : members_of(unit)) {
      const Part& part = parts_[at];
      const Problem& problem = *part.problem;
      const int source = part.own_site[site];
      const double load = problem.distribution.load[own];
      const bool has_room = source != kNone && (load == 0 || problem.distribution.capacity[source] > 0);
      double paid = has_room ? problem.lane_cost(source, own) : kInfinity;
      for (int want = 0; !landed.empty() && has_room && want < count(problem.demand[own]); ++want)
        paid += problem.demand[own][want].quantity * landed[at][site][problem.demand[own][want].item];
      if (paid == kInfinity) {
        cost = kInfinity;
        break;
      }
      for (const Term& term : problem.terms(source, own)) {
        if (part.row[term.row] != kNone) {
          table.terms.push_back({part.row[term.row], term.amount});
        } else if (content_ == Content::kDeliveries && problem.rows[term.row].on_arcs) {
          paid += term.amount * part.prices.row[term.row];
        }
      }
      for (const Term term : {Term{part.capacity_row[site], load}, Term{part.minimum_row[site], -load}}) {
        if (term.row != kNone && load > 0) table.terms.push_back(term);
      }
      cost += part.factor * (paid + part.prices.stock_at(source) * load);
    }
    if (cost == kInfinity) table.terms.resize(first_term);
    // Prices on minimums may pay more than a lane costs, which no engine expects.
    problem_.outbound[site][unit] = std::max(0.0, cost);
    if (problem_.lane_rows > 0) table.first.push_back(count(table.terms));
  }
  return table;
}

void Joined::add_lanes(Effort& effort) {
  const Distribution& distribution = problem_.distribution;
  std::vector<Matrix> landed;
  for (int at = 0; at < count(parts_) && content_ == Content::kDeliveries; ++at) {
    const Part& part = parts_[at];
    Landed paths(*part.problem, part.prices);
    Matrix& costs = landed.emplace_back(distribution.sites(), part.problem->products());
    for (int site = 0; site < costs.rows(); ++site) {
      for (int product = 0; product < costs.columns() && part.own_site[site] != kNone; ++product)
        costs[site][product] = paths.cost_at(part.own_site[site], product);
    }
  }
  problem_.outbound.reset(distribution.sites(), distribution.units(), kInfinity);
  std::vector<LaneTerms> by_site(distribution.sites());
  in_parallel(distribution.sites(), effort, [&](int site, Effort& own) {
    if (has_choices_) own.deadline.throw_if_passed();
    by_site[site] = add_lanes_from(site, landed);
    own.work += work_of::following(count(members_));
  });
  LaneTerms& table = problem_.lane_terms;
  table.first.push_back(0);
  for (LaneTerms& own : by_site) {
    for (const int end : own.first) table.first.push_back(count(table.terms) + end);
    table.terms.insert(table.terms.end(), own.terms.begin(), own.terms.end());
    own = {};
  }
  effort.work += work_of::building(distribution.units());

  // The least that a site's lanes take of a signed row, for each unit of load.
  for (int site = 0; site < distribution.sites(); ++site) {
    std::map<int, double> least;
    for (const Part& part : parts_) {
      if (part.own_site[site] == kNone || part.problem->credits.empty()) continue;
      for (const Term& term : part.problem->credits[part.own_site[site]]) {
        if (part.row[term.row] != kNone) least[part.row[term.row]] = term.amount * std::min(part.most_load, 1 / kTiny);
      }
    }
    for (const Part& part : parts_) {
      if (part.minimum_row[site] != kNone) least[part.minimum_row[site]] = -std::min(part.most_load, 1 / kTiny);
    }
    if (!least.empty()) problem_.credits.resize(distribution.sites());
    for (const auto& [row, amount] : least) problem_.credits[site].push_back({row, amount});
  }
}

/// In each period a site has at least its least share of the load. A hub's load is not in proportion to that.
void Joined::add_stock() {
  const Problem& busiest = *parts_[busiest_].problem;
  for (int site = 0; site < count(busiest.stock); ++site) {
    StockCurve& curve =
        problem_.stock.emplace_back(StockCurve{0, busiest.stock[site].load, busiest.stock[site].exponent});
    for (const Part& part : parts_) {
      const bool is_alike = part.problem->has_stock(site) && part.problem->stock[site].exponent == curve.exponent;
      if (is_alike && part.least_load < kInfinity && !busiest.upstream.is_hub(site))
        curve.cost += part.factor * part.problem->stock[site].at(part.least_load * curve.load);
    }
  }
}

}  // namespace echelon
