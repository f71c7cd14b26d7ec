#include "app/study/scenario_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "app/study/edit_words.hpp"
#include "app/study/period_edits.hpp"
#include "files/io/names.hpp"
#include "files/io/network_schema.hpp"
#include "files/table/number.hpp"
#include "files/table/text.hpp"
#include "model/charges.hpp"
#include "model/distance_unit.hpp"
#include "model/edits.hpp"
#include "model/periods.hpp"
#include "model/validate.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

constexpr int kMostScenarios = 1000;

enum ScenarioColumn : std::uint8_t { kScenario, kEdit, kItem, kValue, kPeriod };
using Edit = std::function<void(Network&)>;

/// An unlimited capacity stays so, unless the factor is zero.
void scale(double& value, double factor) { value = factor == 0 ? 0 : value * factor; }

/// Scales a field in the rows whose `key` is the item, or with no key, in the row at that position. kNone means all.
template <class Row>
Edit scaling(std::vector<Row> Network::*rows, double Row::*field, int item, double factor, int Row::*key = nullptr) {
  return [=](Network& network) {
    for (int at = 0; at < count(network.*rows); ++at) {
      Row& row = (network.*rows)[at];
      if (item == kNone || item == (key == nullptr ? at : row.*key)) scale(row.*field, factor);
    }
  };
}

/// Scales one of the figures of a DC, or of each of its sizes.
Edit dc_scaling(double Dc::*own, double DcSize::*sized, int item, double factor) {
  return [=](Network& network) {
    for (int at = 0; at < count(network.dcs); ++at) {
      Dc& dc = network.dcs[at];
      if (item != kNone && item != at) continue;
      if (dc.sizes.empty()) scale(dc.*own, factor);
      for (DcSize& size : dc.sizes) scale(size.*sized, factor);
    }
  };
}

/// A size may have its own, beside that of its DC.
Edit closing_cost_scaling(int item, double factor) {
  return [=](Network& network) {
    for (int at = 0; at < count(network.dcs); ++at) {
      if (item != kNone && item != at) continue;
      scale(network.dcs[at].closing_cost, factor);
      for (DcSize& size : network.dcs[at].sizes) {
        if (size.closing_cost) scale(*size.closing_cost, factor);
      }
    }
  };
}

/// The capacities that single periods give one site, or with kNone all.
Edit period_capacity_scaling(std::vector<SitePeriod> Network::*rows, int site, double factor) {
  return [=](Network& network) {
    for (SitePeriod& row : network.*rows) {
      if (row.capacity && (site == kNone || site == row.site)) scale(*row.capacity, factor);
    }
  };
}

/// Of one DC, or with kNone of all, in every period.
Edit stock_scaling(int item, double factor) {
  return [=](Network& network) {
    for (int at = 0; at < count(network.dcs); ++at) {
      std::optional<double>& cost = network.dcs[at].stock_cost;
      if (item == at || (item == kNone && cost)) cost = factor * cost.value_or(network.stock_cost);
    }
    if (item != kNone) return;
    network.stock_cost *= factor;
    for (Period& period : network.periods) {
      if (period.stock_cost) *period.stock_cost *= factor;
    }
  };
}

Edit both(Edit first, Edit second) {
  return [first = std::move(first), second = std::move(second)](Network& network) {
    first(network);
    second(network);
  };
}

/// One leg, one mode, or with kNone for both all freight.
struct FreightPart {
  int leg = kNone;
  int mode = kNone;

  [[nodiscard]] bool holds(LegKind own_leg, int own_mode) const {
    return (leg == kNone || kLegs[leg] == own_leg) && (mode == kNone || mode == own_mode);
  }
};

/// The figures that one edit scales.
struct FreightFields {
  std::vector<double Lane::*> of_lanes{};
  std::vector<double LaneDetails::*> of_details{};
  std::vector<double Rate::*> of_rates{};
  std::vector<double Tariff::*> of_tariffs{};
  std::vector<double Surcharge::*> of_surcharges{};
  std::vector<double LaneCharges::*> of_charges{};
  std::vector<double FlowLimit::*> of_limits{};
};

FreightFields fields_of(EditKind kind) {
  if (kind == EditKind::kCo2)
    return {.of_details = {&LaneDetails::co2}, .of_rates = {&Rate::co2_per_km}, .of_tariffs = {&Tariff::co2_per_km}};
  if (kind == EditKind::kFlowMax) return {.of_details = {&LaneDetails::capacity}, .of_limits = {&FlowLimit::max}};
  if (kind == EditKind::kFlowMin) return {.of_charges = {&LaneCharges::min_flow}, .of_limits = {&FlowLimit::min}};
  const auto all = [](const auto& prices) { return std::vector(prices.begin(), prices.end()); };
  return {{&Lane::unit_cost},    all(kPricesOfDetails),    all(kPricesOfRates),
          all(kPricesOfTariffs), all(kPricesOfSurcharges), all(kPricesOfCharges)};
}

Edit freight_scaling(FreightFields fields, FreightPart part, double factor) {
  return [fields = std::move(fields), part, factor](Network& network) {
    const auto scale_row = [&](auto& row, const auto& members, LegKind leg, int mode) {
      for (const auto member : members) {
        if (part.holds(leg, mode) && row.*member < kUnlimited && row.*member != kUnknown) row.*member *= factor;
      }
    };
    for (const LegKind kind : kLegs) {
      Leg& leg = leg_of(network, kind);
      for (Lane& lane : leg.lanes) scale_row(lane, fields.of_lanes, kind, lane.mode);
      for (int at = 0; at < count(leg.details); ++at)
        scale_row(leg.details[at], fields.of_details, kind, leg.lanes[at].mode);
      for (int at = 0; at < count(leg.charges); ++at)
        scale_row(leg.charges[at], fields.of_charges, kind, leg.lanes[at].mode);
      for (Rate& rate : leg.rates) {
        scale_row(rate, fields.of_rates, kind, rate.mode);
        scale_row(rate.charges, fields.of_charges, kind, rate.mode);
      }
      for (Tariff& row : leg.tariffs) scale_row(row, fields.of_tariffs, kind, row.mode);
      for (Surcharge& row : leg.surcharges) scale_row(row, fields.of_surcharges, kind, row.mode);
    }
    for (FlowLimit& limit : network.flow_limits) scale_row(limit, fields.of_limits, limit.leg, limit.mode);
  };
}

class EditReader {
 public:
  EditReader(const Network& network, Table& table)
      : network_(network),
        table_(table),
        dcs_("DC", "dcs", network.dcs),
        customers_("customer", "customers or demand", network.customers),
        products_("product", "products or demand", network.products),
        plants_("plant", "plants", network.plants),
        suppliers_("supplier", "suppliers or supply", network.suppliers),
        groups_("group", "groups or dcs", network.groups),
        periods_("period", "periods", network.periods) {}

  Edit read(EditKind kind) {
    if (table_.has_column(kPeriod) && !table_.is_empty(kPeriod))
      return read_for_periods(kind, periods_.read_range(table_, kPeriod));
    switch (kind) {
      case EditKind::kDemand:
        return scaling(&Network::demand, &Demand::quantity, customers_.read(table_, kItem), factor(),
                       &Demand::customer);
      case EditKind::kProductDemand:
        return scaling(&Network::demand, &Demand::quantity, products_.read(table_, kItem), factor(), &Demand::product);
      case EditKind::kFreight:
      case EditKind::kCo2:
      case EditKind::kFlowMax:
      case EditKind::kFlowMin:
        return read_freight(kind);
      case EditKind::kFixedCost:
        return dc_scaling(&Dc::fixed_cost, &DcSize::fixed_cost, dcs_.read(table_, kItem), factor());
      case EditKind::kCapacity:
        return read_dc_capacity();
      case EditKind::kPlantCapacity:
        return read_plant_capacity();
      case EditKind::kPlantFixedCost:
        return scaling(&Network::plants, &Plant::fixed_cost, plants_.read(table_, kItem), factor());
      case EditKind::kSupplierCapacity:
        return scaling(&Network::supply, &Supply::capacity, suppliers_.read(table_, kItem), factor(),
                       &Supply::supplier);
      case EditKind::kOpen:
      case EditKind::kOpenPlant:
        return std::bind_front(force_status, read_site(kind == EditKind::kOpenPlant), DcStatus::kOpen);
      case EditKind::kClose:
      case EditKind::kClosePlant:
        return std::bind_front(force_status, read_site(kind == EditKind::kClosePlant), DcStatus::kClosed);
      case EditKind::kOutage:
      case EditKind::kPlantOutage:
        return std::bind_front(take_out, read_site(kind == EditKind::kPlantOutage));
      case EditKind::kFreeze:
        require_empty(kItem);
        require_empty(kValue);
        return [](Network& /*network*/) {};
      case EditKind::kGroupMinOpen:
      case EditKind::kGroupMaxOpen:
        return read_group_count(kind == EditKind::kGroupMaxOpen);
      case EditKind::kServiceLevel:
        return std::bind_front(set_service_level, read_level(), kAbsent);
      case EditKind::kScaleStockCost:
        return read_stock_scaling();
      case EditKind::kOpeningCost:
      case EditKind::kClosingCost:
        return read_change_scaling(kind == EditKind::kOpeningCost);
      case EditKind::kPeriodDemand:
        return read_period_demand();
      case EditKind::kWeight:
      case EditKind::kDiscount:
        return read_period_figure(kind == EditKind::kWeight ? &Period::weight : &Period::discount);
      default:
        return read_setting(edit_words()[static_cast<int>(kind)]);
    }
  }

  /// Of the last edit that scales.
  [[nodiscard]] double last_factor() const { return last_factor_; }

 private:
  double factor() { return last_factor_ = read_factor(); }

  double read_factor() {
    if (table_.is_empty(kValue)) table_.fault(kValue, "the cell is empty, and a factor such as 1.2 is required");
    // A sign makes it a change: +10% is 1.1, and -10% is 0.9.
    const std::string_view text = table_.text(kValue);
    const bool has_sign = text.starts_with('+') || text.starts_with('-') || text.starts_with("−");
    if (!text.ends_with('%') && !text.starts_with('+')) return table_.amount(kValue, 1);
    if (!has_sign || !text.ends_with('%'))
      table_.fault(
          kValue, quote(text) + " could be a factor or a change; write a factor such as 1.1, or a change such as +10%");
    const double change = table_.signed_fraction(kValue);
    if (change < -1) table_.fault(kValue, quote(text) + " would take away more than all");
    return 1 + change;
  }

  Edit read_dc_capacity() {
    const int dc = dcs_.read(table_, kItem);
    const double by = factor();
    return both(dc_scaling(&Dc::capacity, &DcSize::capacity, dc, by),
                period_capacity_scaling(&Network::dc_periods, dc, by));
  }

  Edit read_plant_capacity() {
    const int plant = plants_.read(table_, kItem);
    const double by = factor();
    return [whole = both(scaling(&Network::plants, &Plant::capacity, plant, by),
                         period_capacity_scaling(&Network::plant_periods, plant, by)),
            parts = both(scaling(&Network::production, &Production::capacity, plant, by, &Production::plant),
                         scaling(&Network::lines, &Line::capacity, plant, by, &Line::plant)),
            by](Network& network) {
      whole(network);
      if (by > 0) parts(network);
    };
  }

  Edit read_stock_scaling() {
    const int dc = dcs_.read(table_, kItem);
    if (dc != kNone && !network_.dcs[dc].stock_cost && is_set_by_period(network_, &Period::stock_cost))
      table_.fault(kItem, "this DC takes its stock_cost from the periods, so it can only be scaled for all DCs");
    return stock_scaling(dc, factor());
  }

  /// Without an item, the plants' costs are scaled too.
  Edit read_change_scaling(bool of_opening) {
    const int dc = dcs_.read(table_, kItem);
    const double by = factor();
    Edit of_dcs =
        of_opening ? dc_scaling(&Dc::opening_cost, &DcSize::opening_cost, dc, by) : closing_cost_scaling(dc, by);
    if (dc != kNone) return of_dcs;
    return both(of_dcs, scaling(&Network::plants, of_opening ? &Plant::opening_cost : &Plant::closing_cost, kNone, by));
  }

  int read_period() {
    if (table_.is_empty(kItem)) table_.fault(kItem, "the cell is empty, and the name of a period is required");
    return periods_.read(table_, kItem);
  }

  Edit read_period_demand() {
    const int period = read_period();
    const double by = factor();
    return both(scaling(&Network::periods, &Period::demand_factor, period, by),
                scaling(&Network::demand, &Demand::quantity, period, by, &Demand::period));
  }

  Edit read_period_figure(double Period::*figure) {
    const int period = read_period();
    const double value = table_.fraction(kValue);
    if (table_.is_empty(kValue) || value < 0) table_.fault(kValue, "a number from 0 up is required");
    return [=](Network& network) { network.periods[period].*figure = value; };
  }

  Edit read_group_count(bool most) {
    if (table_.is_empty(kItem)) table_.fault(kItem, "the cell is empty, and the name of a group is required");
    const double number = table_.amount(kValue, kUnlimited);
    if (number != std::floor(number)) table_.fault(kValue, "a count is a whole number");
    const std::optional<int> limit =
        number < kUnlimited ? std::optional(static_cast<int>(std::min(number, 1e9))) : std::nullopt;
    return [group = groups_.read(table_, kItem), limit, most](Network& network) {
      if (most) network.groups[group].max_open = limit;
      if (!most) network.groups[group].min_open = limit.value_or(0);
    };
  }

  /// The item is a distance, or a number of days such as "2 days".
  ServiceLevel read_level() {
    if (table_.is_empty(kItem))
      table_.fault(kItem, "the cell is empty, and a distance or a number of days is required");
    ServiceLevel level{.distance = kUnlimited, .share = table_.fraction(kValue)};
    if (const std::optional<double> days = days_in(table_.text(kItem))) {
      level.lead_time = *days;
    } else {
      level.distance = km_per_unit(network_) * table_.amount(kItem);
    }
    if (level.share < 0 || level.share > 1) table_.fault(kValue, "a share is from 0 to 1; write 80% or 0.8");
    return level;
  }

  void require_empty(int column) {
    if (!table_.is_empty(column)) table_.fault(column, "this edit takes nothing here; leave the cell empty");
  }

  Edit read_freight(EditKind kind) {
    const std::string item = composed(table_.text(kItem));
    const auto position = [](const std::vector<std::string>& names, const std::string& name) {
      const auto found = std::ranges::find(names, name, composed);
      return name.empty() || found == names.end() ? kNone : static_cast<int>(found - names.begin());
    };
    const bool names_mode =
        (keyword(item) == "direct" || keyword(item) == "transfer") && position(network_.modes, item) != kNone;
    const int leg = names_mode ? kNone : position(leg_words(), keyword(item));
    const int mode = leg == kNone ? position(network_.modes, item) : kNone;
    if (!item.empty() && leg == kNone && mode == kNone) {
      std::vector<std::string> known = leg_words();
      known.insert(known.end(), network_.modes.begin() + 1, network_.modes.end());
      table_.fault(kItem, quote(item) + " is neither a leg (supplier, plant, customer, direct, transfer) nor a mode" +
                              did_you_mean(item, known));
    }
    return freight_scaling(fields_of(kind), {leg, mode}, factor());
  }

  /// Among the DCs and then the plants.
  int read_site(bool of_plant) {
    if (table_.is_empty(kItem))
      table_.fault(kItem,
                   fmt::format("the cell is empty, and the name of a {} is required", of_plant ? "plant" : "DC"));
    require_empty(kValue);
    return of_plant ? count(network_.dcs) + plants_.read(table_, kItem) : dcs_.read(table_, kItem);
  }

  /// The value, once it is known to suit the setting.
  std::string read_setting_value(const std::string& setting) {
    require_empty(kItem);
    std::string value = setting_value(setting, table_, kValue);
    try {
      Network probe;
      apply_setting(probe, setting, value);
    } catch (const InputError& error) {
      table_.fault(kValue, error.what());
    }
    return value;
  }

  /// It holds in every period, also in those that have their own.
  Edit read_setting(const std::string& setting) {
    return [setting, value = read_setting_value(setting)](Network& network) {
      apply_setting(network, setting, value);
      forget_setting_of_periods(setting, network);
    };
  }

  Edit read_for_periods(EditKind kind, const std::vector<int>& periods) {
    const std::string& word = edit_words()[static_cast<int>(kind)];
    const bool opens = kind == EditKind::kOpen || kind == EditKind::kOpenPlant;
    std::function<void(int, Network&)> edit;
    if (kind == EditKind::kDemand || kind == EditKind::kProductDemand) {
      const bool of_customer = kind == EditKind::kDemand;
      const int item = (of_customer ? customers_ : products_).read(table_, kItem);
      edit = std::bind_front(scale_demand_in, of_customer ? &Demand::customer : &Demand::product, item, factor());
    } else if (opens || kind == EditKind::kClose || kind == EditKind::kClosePlant) {
      const int site = read_site(kind == EditKind::kOpenPlant || kind == EditKind::kClosePlant);
      const DcStatus status = opens ? DcStatus::kOpen : DcStatus::kClosed;
      edit = [=](int period, Network& network) { force_status_in(period, site, status, network); };
    } else if (kind == EditKind::kServiceLevel) {
      edit = std::bind_front(set_service_level, read_level());
    } else if (is_setting_of_periods(word)) {
      if (table_.is_empty(kValue)) table_.fault(kValue, "the cell is empty, and for a period a number is required");
      edit = std::bind_front(apply_setting_in, word, read_setting_value(word));
    } else {
      table_.fault(kPeriod, word +
                                " holds in all periods alike; only demand, a status, a service level or a setting that "
                                "is a number can differ");
    }
    return [=](Network& network) {
      for (const int period : periods) edit(period, network);
    };
  }

  const Network& network_;
  Table& table_;
  Names dcs_;
  Names customers_;
  Names products_;
  Names plants_;
  Names suppliers_;
  Names groups_;
  Names periods_;
  double last_factor_ = 1;
};

/// An edit that such a column narrows would else hold for all.
std::string unknown_condition(const Schema& /*schema*/, std::string_view header) {
  const bool narrows =
      is_one_of(keyword(header), "table column where dc plant customer product leg mode group area country");
  return narrows ? "is not read; an edit is narrowed by the columns item and period" : "";
}

}  // namespace

Network Scenario::applied_to(Network network) const {
  if (design) network = frozen(std::move(network), *design);
  if (!edits.empty()) keep_shipment_sizes(network);
  for (const Edit& edit : edits) edit(network);
  try {
    validate(network);
  } catch (const InputError& error) {
    throw InputError("scenario " + quote(name) + ": " + error.what());
  }
  return network;
}

std::vector<Scenario> read_scenarios(const Network& network, const std::filesystem::path& file,
                                     const ReadOptions& options) {
  return read_scenarios(network, single_sheet(file, "scenarios", options)[0].sheet, options);
}

std::vector<Scenario> read_scenarios(const Network& network, const std::shared_ptr<Sheet>& sheet,
                                     const ReadOptions& options) {
  using Type = Column::Type;
  const Schema schema{.name = "scenarios",
                      .columns = {{"scenario", Type::kText, true},
                                  {"edit", Type::kText, true},
                                  {"item"},
                                  {"value", Type::kNumber},
                                  {.name = "period", .aliases = "year month quarter week season when from until"}},
                      .refusal = unknown_condition};
  TableSet set(sheet->place(), {{.name = schema.name, .sheet = sheet}}, {schema}, options, false);
  std::vector<Scenario> scenarios{{"base"}};
  set.faults().attempt([&] {
    Table table(set, schema.name);
    EditReader reader(network, table);
    while (table.next()) {
      const std::string name = composed(table.text(kScenario));
      const auto kind = static_cast<EditKind>(table.choice(kEdit, edit_words()));
      if (keyword(name) == "base") table.fault(kScenario, "'base' is the name of the unedited network; choose another");
      if (!table.row_is_sound()) continue;
      Edit edit = reader.read(kind);
      if (!table.row_is_sound()) continue;
      const auto known = std::ranges::find(scenarios, name, &Scenario::name);
      Scenario& scenario = known == scenarios.end() ? scenarios.emplace_back(Scenario{name}) : *known;
      scenario.edits.push_back(std::move(edit));
      std::vector<std::string_view> words{edit_words()[static_cast<int>(kind)], table.text(kItem), table.text(kValue)};
      if (!table.text(kPeriod).empty()) words.insert(words.end(), {"in", table.text(kPeriod)});
      std::erase(words, "");
      scenario.descriptions.push_back(fmt::to_string(fmt::join(words, " ")));
      scenario.sentences.push_back(
          edit_sentence(network, kind, table.text(kItem), table.text(kValue), reader.last_factor()) +
          when_in_words(network, kind, table.text(kPeriod)));
      scenario.has_outage = scenario.has_outage || kind == EditKind::kOutage || kind == EditKind::kPlantOutage;
      scenario.freezes = scenario.freezes || scenario.has_outage || kind == EditKind::kFreeze;
      if (count(scenarios) > kMostScenarios + 1)
        throw InputError(
            fmt::format("{}: more than the limit of {} scenarios", table.place(kScenario), kMostScenarios));
    }
  });
  set.faults().throw_if_any();
  if (count(scenarios) == 1) throw InputError(sheet->place() + ": has no rows");
  return scenarios;
}

}  // namespace echelon
