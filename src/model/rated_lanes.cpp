#include "model/rated_lanes.hpp"

#include <algorithm>
#include <tuple>

#include "model/assertion.hpp"
#include "model/legs.hpp"
#include "model/shared_by_equals.hpp"
#include "model/tolerance.hpp"

namespace echelon {
namespace {

/// How one shipment goes.
struct Choice {
  RateCard::Bill bill;
  int mode = 0;
  double score = kInfinity;
  double days_late = kInfinity;

  [[nodiscard]] bool beats(const Choice& other) const {
    if (days_late != other.days_late) return days_late < other.days_late;
    if (!is_same_price(score, other.score)) return score < other.score;
    return std::tie(bill.lead_time, bill.co2_per_km) < std::tie(other.bill.lead_time, other.bill.co2_per_km);
  }
};

}  // namespace

std::shared_ptr<const RatedLanes> RatedLanes::of(const Network& network, LegKind kind) {
  const Leg& leg = leg_of(network, kind);
  Terms terms{leg.tariffs,      network.tariff_zones,      leg.surcharges, ShipmentSizes(network), network.planar,
              network.circuity, rates_apply(network, kind)};
  for (const SitePlaces& places : origin_places(network, kind))
    terms.origins.push_back({places, origin_location(network, kind, count(terms.origins))});
  for (const SitePlaces& places : destination_places(network, kind)) {
    const Customer& site = network.customers[terms.customers.size()];
    terms.customers.push_back({places, site.location, site.max_lead_time});
  }
  for (int at = 0; has_roads(leg) && at < count(leg.lanes); ++at)
    terms.customers[leg.lanes[at].destination].roads.emplace_back(leg.lanes[at].origin, leg.lanes[at].distance);
  for (End& customer : terms.customers) std::ranges::sort(customer.roads);
  const bool emits = std::ranges::any_of(leg.tariffs, [](const Tariff& row) { return row.co2_per_km > 0; });
  terms.weight_of_co2 = emits ? network.carbon_price : 0;
  // Where no CO2 is weighed against them, a factor on all prices changes no choice.
  if (terms.weight_of_co2 > 0 || leg.tariff_factor == 0) terms.weight_of_price = leg.tariff_factor;
  return shared_by_equals<RatedLanes>(std::move(terms));
}

RatedLanes::RatedLanes(Terms terms)
    : terms_(std::move(terms)),
      card_(terms_.tariffs, terms_.chart, terms_.surcharges),
      tables_(terms_.customers.size()) {}

RatedLanes::~RatedLanes() {
  for (const std::atomic<const Table*>& table : tables_) delete table.load();
}

double RatedLanes::find_offers(int origin, int customer, Offers& offers) const {
  const End& from = terms_.origins[origin];
  const End& to = terms_.customers[customer];
  const auto road = rows_with(to.roads, &std::pair<int, double>::first, origin);
  double km = road.empty() ? kUnknown : road.front().second;
  offers.clear();
  if (road.empty() && !terms_.rates_all_pairs) return km;
  if (road.empty() && from.location && to.location)
    km = terms_.circuity * straight_km(terms_.planar, *from.location, *to.location);
  card_.find_offers(from.places, to.places, km, offers);
  return km;
}

RatedLanes::Quote RatedLanes::quote(const Offers& offers, int customer, double km,
                                    std::map<int, ModeShare>* shares) const {
  if (offers.empty()) return {};
  const double max_lead_time = terms_.customers[customer].max_lead_time;
  Quote all{.unit_cost = 0, .lead_time = 0, .mode = kAbsent};
  double weight = 0;
  bool is_timed = true;
  for (const ShipmentSize& order : terms_.sizes.of(customer)) {
    Choice best;
    for (const RateCard::Offer& offer : offers) {
      const RateCard::Bill bill = card_.bill(offer, order);
      const Choice one{bill, offer.mode,
                       terms_.weight_of_price * bill.price + terms_.weight_of_co2 * km * bill.co2_per_km,
                       std::max(0.0, bill.lead_time - max_lead_time)};
      if (one.beats(best)) best = one;
    }
    all.unit_cost += order.count * best.bill.price;
    all.co2_per_km += order.count * best.bill.co2_per_km;
    all.lead_time = std::max(all.lead_time, best.bill.lead_time);
    all.mode = all.mode == kAbsent || all.mode == best.mode ? best.mode : 0;
    is_timed = is_timed && best.bill.lead_time != kUnknown;
    weight += order.count * order.weight;
    if (shares == nullptr) continue;
    (*shares)[best.mode].weight += order.count * order.weight;
    (*shares)[best.mode].cost += order.count * best.bill.price;
  }
  ECHELON_ASSERT(weight > 0);
  if (shares != nullptr) {
    for (auto& [mode, share] : *shares) share = {share.weight / weight, share.cost / weight};
  }
  return {all.unit_cost / weight, all.co2_per_km / weight, is_timed ? all.lead_time : kUnknown, all.mode};
}

/// The orders without a customer may be many, and stand for thousands of customers.
RatedLanes::Quote RatedLanes::remembered_quote(const Offers& offers, int customer, double km) const {
  if (!terms_.sizes.has_usual_mix(customer) || terms_.weight_of_co2 > 0) return quote(offers, customer, km, nullptr);
  const std::lock_guard lock(mutex_);
  const auto [known, is_new] = quotes_of_usual_mix_.try_emplace({offers, terms_.customers[customer].max_lead_time});
  if (is_new) known->second = quote(offers, customer, km, nullptr);
  return known->second;
}

RatedLane RatedLanes::rate_one(int origin, int customer, std::map<int, ModeShare>* shares) const {
  Offers offers;
  const double km = find_offers(origin, customer, offers);
  return lane_of(shares == nullptr ? remembered_quote(offers, customer, km) : quote(offers, customer, km, shares), km);
}

bool RatedLanes::has_offer(int origin, int customer) const {
  Offers offers;
  find_offers(origin, customer, offers);
  return !offers.empty();
}

std::map<int, RatedLanes::ModeShare> RatedLanes::modes(int origin, int customer) const {
  std::map<int, ModeShare> shares;
  std::ignore = rate_one(origin, customer, &shares);
  return shares;
}

RatedLanes::Table RatedLanes::rate_from_all(int customer) const {
  Table table;
  table.quote_of.reserve(terms_.origins.size());
  table.km.reserve(terms_.origins.size());
  std::map<Offers, int> known;
  Offers offers;
  for (int origin = 0; origin < count(terms_.origins); ++origin) {
    const double km = table.km.emplace_back(find_offers(origin, customer, offers));
    // With a price on CO2, the choice among modes depends on the very distance.
    const bool is_unlike_others = terms_.weight_of_co2 > 0 && count(offers) > 1;
    const int fresh = count(table.quotes);
    table.quote_of.push_back(is_unlike_others ? fresh : known.try_emplace(offers, fresh).first->second);
    if (table.quote_of.back() == fresh) table.quotes.push_back(remembered_quote(offers, customer, km));
  }
  table.quotes.shrink_to_fit();
  return table;
}

void RatedLanes::rate_all(int threads, const Deadline& deadline) const {
  if (std::ranges::none_of(tables_, [](const auto& table) { return table.load() == nullptr; })) return;
  // Starting a team costs more than it saves on small tables.
  const int team = 1.0 * count(terms_.origins) * count(tables_) > 20'000 ? threads : 1;
#pragma omp parallel for num_threads(team) schedule(dynamic, 16) if (team > 1)
  for (int customer = 0; customer < count(tables_); ++customer) {
    if (tables_[customer].load() != nullptr || deadline.passed()) continue;
    auto table = std::make_unique<const Table>(rate_from_all(customer));
    const Table* none = nullptr;
    if (tables_[customer].compare_exchange_strong(none, table.get())) std::ignore = table.release();
  }
  deadline.throw_if_passed();
}

}  // namespace echelon
