#include <gmock/gmock.h>

#include <cmath>

#include "echelon/error.hpp"
#include "model/freight.hpp"
#include "model/periods.hpp"
#include "model/random.hpp"
#include "model/spelt_lanes.hpp"
#include "model/validate.hpp"
#include "support/networks.hpp"
#include "support/process.hpp"

namespace echelon::test {
namespace {

constexpr int kParcel = 1;
constexpr int kFreight = 2;

void give_orders(Network& net, std::vector<OrderLine> lines) {
  net.orders = std::make_shared<const std::vector<OrderLine>>(std::move(lines));
}

/// One DC, 100 km from one customer with a load of 60. A parcel costs 5 up to 2, and 8 up to 10.
Network by_parcel() {
  Network net{.dcs = {{.name = "North", .location = Location{0, 0}, .area = "A", .country = "DE"}},
              .customers = {{.name = "Shop", .location = Location{0, 100}, .area = "B", .country = "CH"}},
              .products = {{.name = "tea", .weight = 2, .volume = 1}},
              .modes = {"", "parcel", "freight"},
              .demand = {{0, 0, 30}},
              .planar = true};
  net.places = {"North", "A", "DE", "Shop", "B", "CH"};
  net.customer_leg.tariffs = {{.mode = kParcel, .max_weight = 10, .price = 8, .lead_time = 1},
                              {.mode = kParcel, .max_weight = 2, .price = 5, .lead_time = 1}};
  return net;
}

Shipment rated(const Network& net) {
  validate(net);
  return Freight(net, LegKind::kCustomer).link(0, 0).ship(kAnyItem);
}

TEST(Tariffs, AShipmentTakesTheLightestBandThatHoldsIt) {
  Network net = by_parcel();
  net.customers[0].shipments = 30;
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, 5.0 / 2);
  net.customers[0].shipments = 20;
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, 8.0 / 3);
}

TEST(Tariffs, WhatIsTooHeavyGoesAsFullOnesAndARest) {
  Network net = by_parcel();
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, 6 * 8.0 / 60);
  give_orders(net, {{.customer = 0, .quantity = 21}});
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, (2 * 8.0 + 5) / 21);
}

TEST(Tariffs, TheLinesOfOneOrderAreOneShipmentAndOnlyTheirMixCounts) {
  Network net = by_parcel();
  give_orders(net, {{0, 0, 7, 1, 3}, {0, kAnyItem, kAbsent, 1}, {0, 0, 7, 2, 3}});
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, (3 * 8.0 + 5) / (3 * 6 + 1));
  net.demand[0].quantity *= 9;
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, (3 * 8.0 + 5) / (3 * 6 + 1));
}

TEST(Tariffs, OwnOrdersGoBeforeACountOfShipmentsAndThatBeforeTheUsualMix) {
  Network net = by_parcel();
  give_orders(net, {{.quantity = 1}});
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, 5);
  net.customers[0].states_shipments = true;
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, 0.8);
  give_orders(net, {{.quantity = 1}, {.customer = 0, .quantity = 4}});
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, 2);
}

TEST(Tariffs, BulkyGoodsAreBilledForTheirVolumeAndEmitByTheirWeight) {
  Network net = by_parcel();
  give_orders(net, {{0, 0, kAbsent, 1}});
  net.customer_leg.tariffs[0].weight_per_volume = 3;
  net.customer_leg.tariffs[0].co2_per_km = 0.5;
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, 8.0 / 2);
  EXPECT_DOUBLE_EQ(rated(net).co2, 50);
}

TEST(Tariffs, EachShipmentTakesItsCheapestModeInTimeAndTheLaneIsAsSlowAsTheSlowest) {
  Network net = by_parcel();
  net.customer_leg.tariffs.push_back({.mode = kFreight, .unit_cost = 0.1, .min_charge = 12, .lead_time = 3});
  give_orders(net, {{.quantity = 1}, {.quantity = 39}});
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, (5.0 + 12) / 40);
  EXPECT_EQ(rated(net).lead_time, 3);
  EXPECT_EQ(rated(net).mode, 0);
  net.customers[0].max_lead_time = 2;
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, (5.0 + 4 * 8) / 40);
  EXPECT_EQ(rated(net).mode, kParcel);
  net.customers[0].max_lead_time = 0.5;
  EXPECT_EQ(rated(net).unit_cost, kInfinity);
}

TEST(Tariffs, ASurchargeComesOnTopWhereItsRowIsTheClosest) {
  Network net = by_parcel();
  net.customers[0].shipments = 30;
  net.customer_leg.surcharges = {{.share = 0.2, .unit_cost = 1, .shipment_cost = 4}, {.mode = kFreight, .share = 0.5}};
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, (5 * 1.2 + 2 + 4) / 2);
  net.customer_leg.surcharges.push_back({.origin = 2, .destination = 5});
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, 2.5);
}

TEST(Tariffs, ARoadDistanceReplacesTheCircuity) {
  Network net = by_parcel();
  net.customer_leg.tariffs = {{.max_distance = 110, .unit_cost = 1}, {.max_distance = 140, .unit_cost = 2}};
  EXPECT_EQ(rated(net).unit_cost, 1);
  net.circuity = 1.2;
  EXPECT_EQ(rated(net).unit_cost, 2);
  net.customer_leg.lanes = {{.unit_cost = kUnknown, .distance = 110}};
  EXPECT_EQ(rated(net).unit_cost, 1);
  net.customer_leg.lanes[0].distance = 141;
  EXPECT_EQ(rated(net).unit_cost, kInfinity);
}

TEST(Tariffs, PeriodsKeepTheSizesAndShareOneRating) {
  Network net = by_parcel();
  net.customers[0].shipments = 30;
  net.periods = {{.name = "now"}, {.name = "later", .demand_factor = 1.7, .freight_factor = 1.1}};
  const Network later = in_period(net, 1);
  EXPECT_DOUBLE_EQ(rated(later).unit_cost, 1.1 * 2.5);
  const Freight first(net, LegKind::kCustomer);
  EXPECT_EQ(Freight(later, LegKind::kCustomer).rated(), first.rated());
  net.customer_leg.tariffs[1].price = 6;
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, 3);
}

TEST(Tariffs, NoLanesStandForACardWhoseModesDifferByPeriod) {
  Network net = by_parcel();
  net.customer_leg.tariffs[0].co2_per_km = 1;
  net.periods = {{.name = "now"}, {.name = "later", .carbon_price = 2}};
  EXPECT_THROW(with_lanes_spelt_out(net, LegKind::kCustomer), OutputError);
}

TEST(Tariffs, ALimitInDaysNeedsALeadTimeFromTheCardOrTheChart) {
  Network net = by_parcel();
  net.zones = {"2"};
  net.customer_leg.tariffs = {{.zone = 0, .price = 1}};
  net.tariff_zones = {{.origin = 2, .destination = 5, .zone = 0}};
  net.service_levels = {{.distance = kUnlimited, .share = 0.5, .lead_time = 2, .area = 5}};
  EXPECT_THAT(input_error([&] { validate(net); }), HasSubstr("gives no lead time, so the service levels"));
  net.tariff_zones[0].lead_time = 4;
  EXPECT_EQ(rated(net).lead_time, 4);
}

TEST(Orders, LanesChargeForEachShipment) {
  Network net = two_dcs();
  net.customer_leg.details.resize(net.customer_leg.lanes.size(), {.shipment_cost = 2, .min_charge = 6});
  give_orders(net, {{.quantity = 1, .count = 4}, {.quantity = 10}});
  EXPECT_DOUBLE_EQ(rated(net).unit_cost, (4 * 6.0 + 12) / 14);
}

TEST(Duties, TheClosestRowOfTheItemGoesBeforeAnyThatNamesNone) {
  Network net = by_parcel();
  net.products.push_back({.name = "rice", .weight = 5});
  net.duties = {{0, 3, 1}, {.origin = 2, .destination = 5, .unit_cost = 7, .product = 0}, {2, 5, 9}};
  const Duties duties(net, LegKind::kCustomer);
  EXPECT_EQ(duties.on(0, 0, 0), 7);
  EXPECT_EQ(duties.on(0, 0, 1), 5);
}

/// The rules of the manual, read row by row.
class PlainRating {
 public:
  PlainRating(const Network& net, int dc, int customer) : net_(net), from_(net.dcs[dc]), to_(net.customers[customer]) {}

  /// Per unit of weight: the price with that of the CO2.
  [[nodiscard]] double price(int customer) const {
    double paid = 0;
    double weight = 0;
    for (const OrderLine& line : *net_.orders) {
      if (line.customer != customer) continue;
      double least = kInfinity;
      for (const int mode : {kParcel, kFreight}) least = std::min(least, ship(bands(mode), line.quantity));
      paid += line.count * least;
      weight += line.count * line.quantity;
    }
    return paid / weight;
  }

 private:
  /// 0 to 3, or 100 if it does not fit.
  template <class Site>
  [[nodiscard]] int rank(int place, const Site& site) const {
    if (place == kAbsent) return 3;
    const std::vector words{site.name, site.area, site.country};
    const auto found = std::ranges::find(words, net_.places[place]);
    return found == words.end() ? 100 : static_cast<int>(found - words.begin());
  }

  template <class Row, class Key>
  static void keep_least(std::vector<Row>& rows, const Key& key) {
    if (rows.empty()) return;
    const auto least = key(std::ranges::min(rows, {}, key));
    std::erase_if(rows, [&](const Row& row) { return key(row) != least; });
  }

  template <class Row>
  void keep_closest(std::vector<Row>& rows) const {
    const auto distance = [&](const Row& row) { return 4 * rank(row.origin, from_) + rank(row.destination, to_); };
    std::erase_if(rows, [&](const Row& row) { return distance(row) >= 100; });
    keep_least(rows, distance);
  }

  [[nodiscard]] std::vector<Tariff> bands(int mode) const {
    std::vector<TariffZone> chart = net_.tariff_zones;
    std::erase_if(chart, [&](const TariffZone& row) { return row.mode != kAbsent && row.mode != mode; });
    keep_closest(chart);
    keep_least(chart, [](const TariffZone& row) { return row.mode == kAbsent; });
    std::vector<Tariff> rows = net_.customer_leg.tariffs;
    std::erase_if(rows, [&](const Tariff& row) {
      const bool is_in_zone = row.zone == kAbsent || (!chart.empty() && row.zone == chart[0].zone);
      return row.mode != mode || !is_in_zone || row.max_distance < km_;
    });
    keep_closest(rows);
    keep_least(rows, [](const Tariff& row) { return row.zone == kAbsent; });
    keep_least(rows, [](const Tariff& row) { return row.max_distance; });
    std::ranges::sort(rows, {}, &Tariff::max_weight);
    return rows;
  }

  [[nodiscard]] double ship(const std::vector<Tariff>& bands, double weight) const {
    if (bands.empty()) return kInfinity;
    if (weight > bands.back().max_weight)
      return ship(bands, bands.back().max_weight) + ship(bands, weight - bands.back().max_weight);
    const Tariff& band = *std::ranges::find_if(bands, [&](const Tariff& row) { return weight <= row.max_weight; });
    if (band.lead_time > to_.max_lead_time) return kInfinity;
    return std::max(band.price + band.unit_cost * weight, band.min_charge) +
           net_.carbon_price * band.co2_per_km * km_ * weight;
  }

  const Network& net_;
  const Dc& from_;
  const Customer& to_;
  double km_ = std::hypot(from_.location->latitude - to_.location->latitude,
                          from_.location->longitude - to_.location->longitude);
};

Network with_random_cards(std::uint64_t seed) {
  Random random(seed);
  Network net = tiny_network(seed, Twist::kNothing);
  net.planar = true;
  net.modes = {"", "parcel", "freight"};
  net.dcs[0].name = "Depot";
  net.customers[0].name = "Shop";
  net.places = {"A0", "A1", "C0", "C1", "Depot", "Shop"};
  net.zones = {"1", "2"};
  net.customer_leg = {};
  net.carbon_price = random.chance(0.5) ? 1 : 0;
  const auto place = [&](auto& site) {
    site.location = Location{random.uniform(0, 100), random.uniform(0, 100)};
    site.area = net.places[random.below(2)];
    site.country = net.places[2 + random.below(2)];
  };
  std::ranges::for_each(net.dcs, place);
  std::ranges::for_each(net.customers, place);
  net.customers[1].max_lead_time = 2;
  const auto any_or = [&](int choices) { return random.chance(0.5) ? kAbsent : random.below(choices); };
  for (int origin = 0; origin < 5; ++origin) {
    for (int destination = random.below(3); destination < 6; destination += random.between(1, 3)) {
      for (int mode = random.below(3); mode < 3; mode += 2)
        net.tariff_zones.push_back({origin, destination, random.below(2), mode == 0 ? kAbsent : mode});
    }
  }
  for (int scale = 0; scale < 24; ++scale) {
    Tariff row{random.between(1, 2), any_or(5), any_or(6), any_or(2), random.uniform(20, 200)};
    for (const double weight : {20, 3, 8}) {
      row.max_weight = weight;
      row.price = random.uniform(0, 9);
      row.unit_cost = random.unit();
      row.min_charge = random.uniform(0, 9);
      row.lead_time = random.between(1, 3);
      row.co2_per_km = random.unit() / 50;
      net.customer_leg.tariffs.push_back(row);
    }
  }
  std::vector<OrderLine> lines;
  lines.reserve(40);
  for (int at = 0; at < 40; ++at)
    lines.push_back({.customer = at % 5, .quantity = 1.0 * random.between(1, 45), .count = 1.0 * random.between(1, 3)});
  give_orders(net, std::move(lines));
  return net;
}

TEST(Tariffs, AgreeWithAPlainReadingOneByOneAndAsATable) {
  int priced = 0;
  for (int seed = 0; seed < 60; ++seed) {
    const Network net = with_random_cards(seed);
    validate(net);
    const Freight freight(net, LegKind::kCustomer);
    if (seed % 2 == 0) freight.rate_all(2, {});
    for (int pair = 0; pair < 20; ++pair) {
      const double expected = PlainRating(net, pair / 5, pair % 5).price(pair % 5);
      const double found = freight.link(pair / 5, pair % 5).ship(kAnyItem).price;
      EXPECT_TRUE(found == expected || std::abs(found - expected) < 1e-9) << seed << ": " << found << ", " << expected;
      priced += expected < kInfinity ? 1 : 0;
    }
  }
  EXPECT_GT(priced, 600);
}

}  // namespace
}  // namespace echelon::test
