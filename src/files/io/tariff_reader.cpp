#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "files/io/table_readers.hpp"
#include "files/table/mapping_line.hpp"
#include "files/table/text.hpp"
#include "model/legs.hpp"
#include "model/service_levels.hpp"

namespace echelon {
namespace {

// Tariffs and surcharges begin alike.
enum CardColumn : std::uint8_t { kCardLeg, kCardMode, kCardOrigin, kCardDestination };
enum TariffColumn : std::uint8_t {
  kTariffZone = kCardDestination + 1,
  kTariffMaxDistance,
  kTariffMaxWeight,
  kTariffPrice,
  kTariffUnitCost,
  kTariffMinCharge,
  kTariffLeadTime,
  kTariffCo2PerKm,
  kTariffWeightPerVolume
};
enum SurchargeColumn : std::uint8_t {
  kSurchargeShare = kCardDestination + 1,
  kSurchargeUnitCost,
  kSurchargeShipmentCost
};
enum ChartColumn : std::uint8_t { kChartOrigin, kChartDestination, kChartZone, kChartMode, kChartLeadTime };
enum DutyColumn : std::uint8_t { kDutyOrigin, kDutyDestination, kDutyUnitCost, kDutyItem };

/// A card says "Zone 2" where its chart says 2, or 002.
std::string zone_key(std::string_view text) {
  std::string key = keyword(name_key(text));
  for (const std::string_view word : {"zone", "zona"}) {
    if (key.starts_with(word) && key.size() > word.size())
      key.erase(0, word.size() + (key[word.size()] == '_' ? 1 : 0));
  }
  while (count(key) > 1 && key[0] == '0' && is_digit(key[1])) key.erase(0, 1);
  return key;
}

class TariffReader {
 public:
  explicit TariffReader(Reading& in) : in_(in), net_(in.net) {}

  void read() {
    read_table("tariffs", &TariffReader::read_tariff);
    if (lead_time_cells_.empty()) {
      for (const char* table : {"tariff_zones", "surcharges"}) {
        if (in_.set.has(table) && in_.set.parts("tariffs").empty())
          in_.set.warn(in_.set.sheet(table).place() + ": has no effect, since there are no tariffs");
      }
    } else {
      read_table("tariff_zones", &TariffReader::read_zone);
      read_table("surcharges", &TariffReader::read_surcharge);
      if (!in_.set.faults().any()) check_cards();
    }
    read_table("duties", &TariffReader::read_duty);
  }

 private:
  using Card = std::pair<LegKind, int>;

  void read_table(const std::string& name, void (TariffReader::*read_row)(Table&)) {
    keys_.clear();
    in_.each_row(name, [&](Table& table) { (this->*read_row)(table); });
    in_.places.report_strays();
  }

  bool is_first(Table& table, const std::array<int, 4>& key) {
    return in_.is_first(table, keys_.try_emplace(key, count(keys_)).first->second, 0);
  }

  static LegKind read_leg(Table& table) { return kLastLegs[table.choice(kCardLeg, {"customer", "direct"})]; }

  int read_zone_name(Table& table, int column) {
    const std::string_view text = table.text(column);
    if (text.empty()) return kAbsent;
    const auto [known, is_new] = zones_.try_emplace(zone_key(text), count(zones_));
    if (is_new) net_.zones.emplace_back(text);
    return known->second;
  }

  /// One of the tariffs' modes, or kAbsent for any. A row for a carrier that has no card gives nothing.
  std::optional<int> read_known_mode(Table& table, int column) {
    const std::string_view name = table.text(column);
    if (name.empty()) return kAbsent;
    if (const int mode = in_.modes.find(name); mode != kNone) return mode;
    if (!other_modes_.emplace(name).second) return std::nullopt;
    const std::string cause = table.place(column) + ": no tariff has the mode " + quote(name);
    if (Names::is_slip(name, net_.modes)) {
      in_.set.faults().add(cause + did_you_mean(name, net_.modes));
    } else {
      in_.set.warn(cause + ", so such rows are not used");
    }
    return std::nullopt;
  }

  void read_tariff(Table& table) {
    if (!table.has_column(kTariffPrice) && !table.has_column(kTariffUnitCost) && !table.has_column(kTariffMinCharge))
      throw InputError(fmt::format("{}: the header has neither this nor a unit_cost. If it has another name, {}",
                                   table.place(kTariffPrice), mapping_advice(table.line("price", "HEADER", ""))));
    const LegKind leg = read_leg(table);
    const Tariff row{.mode = in_.read_mode(table, kCardMode),
                     .origin = in_.places.read(table, kCardOrigin),
                     .destination = in_.places.read(table, kCardDestination),
                     .zone = read_zone_name(table, kTariffZone),
                     .max_distance = table.amount(kTariffMaxDistance, kUnlimited),
                     .max_weight = table.amount(kTariffMaxWeight, kUnlimited),
                     .price = table.amount(kTariffPrice),
                     .unit_cost = table.amount(kTariffUnitCost),
                     .min_charge = table.amount(kTariffMinCharge),
                     .lead_time = table.amount(kTariffLeadTime, kUnknown),
                     .co2_per_km = table.amount(kTariffCo2PerKm),
                     .weight_per_volume = table.amount(kTariffWeightPerVolume)};
    if (row.max_weight == 0) table.fault_as_is(kTariffMaxWeight, "a band is named by where it ends, which is above 0");
    if (table.is_empty(kTariffPrice) && table.is_empty(kTariffUnitCost) && table.is_empty(kTariffMinCharge))
      table.fault(table.has_column(kTariffPrice) ? kTariffPrice : kTariffUnitCost,
                  "the cell is empty, and the row has no other price; for free freight, write 0");
    double& weight_per_volume = weights_per_volume_[{leg, row.mode}];
    if (weight_per_volume == 0) weight_per_volume = row.weight_per_volume;
    if (row.weight_per_volume != 0 && row.weight_per_volume != weight_per_volume)
      table.fault_as_is(kTariffWeightPerVolume, "an earlier row of this mode has " + readable(weight_per_volume));
    if (!table.row_is_sound()) return;
    const auto [earlier, is_new] =
        bands_.try_emplace({leg, row.mode, row.origin, row.destination, row.zone, row.max_distance, row.max_weight},
                           table.place(kTariffMaxWeight));
    if (!is_new)
      return table.fault_as_is(kTariffMaxWeight,
                               "the same band as " + earlier->second + ". Cards of two carriers each need a mode");
    if (row.zone != kAbsent) zone_cells_.try_emplace({leg, row.mode}, table.place(kTariffZone));
    lead_time_cells_[leg].push_back(table.place(kTariffLeadTime));
    leg_of(net_, leg).tariffs.push_back(row);
  }

  void read_zone(Table& table) {
    const std::optional<int> mode = read_known_mode(table, kChartMode);
    const TariffZone row{in_.places.read(table, kChartOrigin), in_.places.read(table, kChartDestination),
                         read_zone_name(table, kChartZone), mode.value_or(kAbsent),
                         table.amount(kChartLeadTime, kUnknown)};
    if (mode && is_first(table, {row.origin, row.destination, row.mode})) net_.tariff_zones.push_back(row);
  }

  void read_surcharge(Table& table) {
    const LegKind leg = read_leg(table);
    const std::optional<int> mode = read_known_mode(table, kCardMode);
    const Surcharge row{.origin = in_.places.read(table, kCardOrigin),
                        .destination = in_.places.read(table, kCardDestination),
                        .mode = mode.value_or(kAbsent),
                        .share = table.signed_fraction(kSurchargeShare),
                        .unit_cost = table.amount(kSurchargeUnitCost),
                        .shipment_cost = table.amount(kSurchargeShipmentCost)};
    if (row.share < 0 || row.share > 1)
      table.fault(kSurchargeShare, "a surcharge is from 0 to 1 times the price; for 18% more, write 18% or 0.18");
    if (mode && is_first(table, {static_cast<int>(leg), row.origin, row.destination, row.mode}))
      leg_of(net_, leg).surcharges.push_back(row);
  }

  void read_duty(Table& table) {
    const std::string_view item = table.text(kDutyItem);
    const Duty row{in_.places.read(table, kDutyOrigin), in_.places.read(table, kDutyDestination),
                   table.amount(kDutyUnitCost), item.empty() ? kAnyItem : in_.products.find_loosely(item),
                   item.empty() ? kAnyItem : in_.materials.find_loosely(item)};
    if (!item.empty() && row.product == kNone && row.material == kNone)
      table.fault(kDutyItem, in_.products.unknown(item, in_.products.size()));
    if (is_first(table, {row.origin, row.destination, row.product, row.material})) net_.duties.push_back(row);
  }

  void check_cards() {
    std::set<std::pair<int, int>> charted;
    for (const TariffZone& row : net_.tariff_zones) charted.emplace(row.zone, row.mode);
    for (const auto& [card, cell] : zone_cells_) {
      const int mode = card.second;
      const auto is_reached = [&](const Tariff& row) {
        return row.mode == mode && (charted.contains({row.zone, mode}) || charted.contains({row.zone, kAbsent}));
      };
      if (std::ranges::none_of(leg_of(net_, card.first).tariffs, is_reached))
        in_.set.faults().add(cell +
                             ": the table tariff_zones, which says what lies in each zone, has none of this card's");
    }
    const std::string unchecked = unchecked_without_days(net_);
    for (const auto& [leg, cells] : lead_time_cells_) {
      const int untimed = unchecked.empty() ? kNone : first_untimed(net_, leg_of(net_, leg).tariffs);
      if (untimed != kNone) in_.set.faults().add(cells[untimed] + ": not given, so " + unchecked);
    }
  }

  Reading& in_;
  Network& net_;
  std::map<std::string, int> zones_;
  std::set<std::string> other_modes_;
  std::map<std::array<int, 4>, int> keys_;
  std::map<Card, double> weights_per_volume_;
  // Where things were read, for messages.
  std::map<std::tuple<LegKind, int, int, int, int, double, double>, std::string> bands_;
  std::map<Card, std::string> zone_cells_;
  std::map<LegKind, std::vector<std::string>> lead_time_cells_;
};

}  // namespace

void read_tariffs(Reading& in) { TariffReader(in).read(); }

}  // namespace echelon
