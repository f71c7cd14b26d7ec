#include "files/io/mps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/mps_charges.hpp"
#include "files/io/mps_ties.hpp"
#include "files/io/mps_time.hpp"
#include "files/table/staged_files.hpp"
#include "model/charges.hpp"
#include "model/limits.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"
#include "model/service_levels.hpp"
#include "model/storage.hpp"
#include "model/transfers.hpp"
#include "model/verify.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// One way to source a customer, or one of its products: from a DC at a size, from a plant, or not at all.
struct Option {
  Assignment row;
  int size = kAbsent;
  Delivery delivery{};

  [[nodiscard]] std::string named(const char* kind) const {
    return mps_name(kind, row.dc, row.plant, size, row.customer, row.product);
  }
  [[nodiscard]] std::string column() const {
    return named(row.dc != kAbsent ? "serve" : (row.plant != kAbsent ? "direct" : "unmet"));
  }
};

/// One period of the model. It reads the network through the verifier alone, so that the model is a check on the
/// search.
class MpsWriter {
 public:
  MpsWriter(const Verifier& whole, int period, MpsFile& file, MpsChanges& changes, MpsStorage& storage,
            MpsSources& sources)
      : verifier_(whole.period(period)),
        net_(verifier_.network()),
        period_(period),
        factor_(running_factor(whole.network(), period)),
        file_(file),
        changes_(changes),
        storage_(storage),
        sources_(sources),
        total_load_(verifier_.total_load()),
        plants_open_(has_plant_rules(whole.network())),
        wanted_(most_kept(whole.network())),
        recipes_(net_.products.size()),
        links_(net_.dcs.size()) {
    for (int product = 0; product < count(wanted_); ++product)
      most_load_ += wanted_[product] * net_.products[product].weight;
    for (const Demand& want : net_.demand) wanted_[want.product] += want.quantity;
    for (int product = 0; product < count(wanted_); ++product)
      most_volume_ += wanted_[product] * net_.products[product].volume;
    for (const Supply& offer : net_.supply) offers_[{offer.supplier, offer.material}] = offer;
    for (const Ingredient& part : net_.bom) recipes_[part.product].push_back(part);
    for (const Production& row : net_.production) makers_.emplace(row.plant, row.product);
    for (const DcProduct& limit : net_.dc_products) {
      if (limit.capacity < kUnlimited) stock_[{limit.dc, limit.product}] = limit.capacity;
    }
    // No capacity keeps a product without weight out of a closed hub, so each has a row of its own.
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (int product = 0; product < count(wanted_) && transfers_.is_hub(dc); ++product) {
        double& most = stock_.try_emplace({dc, product}, kUnlimited).first->second;
        most = std::min(most, wanted_[product]);
      }
    }
    for (int customer = 0; customer < count(net_.customers); ++customer) {
      for (const int product : verifier_.sourced_as(customer)) add_options(customer, product);
    }
    for (const Option& option : options_) sources_.add(option.row);
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      double most = 0;
      for (const int size : sizes_of(net_.dcs[dc])) most = std::max(most, figures_of(net_.dcs[dc], size).capacity);
      most = std::min(most, most_load_);
      if (const StockCurve curve = stock_curve(net_, dc); curve.cost > 0 && most > 0)
        chords_.try_emplace(dc, dc, curve, most);
    }
    add_charges();
  }

  void rows() {
    file_.enter_period(changes_.tag(period_), factor_);
    distribution_rows();
    count_rows();
    if (has_balances_) need_rows();
    if (has_plants()) supply_rows();
    shared_rows();
    charges_.rows(file_);
    for (const auto& [dc, chords] : chords_) chords.rows(file_);
  }

  void columns() {
    file_.enter_period(changes_.tag(period_), factor_);
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (const int size : sizes_of(net_.dcs[dc])) opening_column(dc, size);
    }
    for (int plant = 0; plant < count(net_.plants) && plants_open_; ++plant) plant_column(plant);
    for (const Option& option : options_) serving_column(option);
    for (const Production& row : net_.production) making_column(row);
    each_way([&](const Passage& passage, const Shipment& way) { flow_column(passage, way); });
    for (int dc = 0; dc < count(net_.dcs); ++dc) passing_columns(dc);
    charges_.columns(file_);
    for (const auto& [dc, chords] : chords_) chords.columns(file_);
  }

  /// The most by which the chords understate this period's part of a plan's cost.
  [[nodiscard]] double greatest_error() const {
    std::vector<double> errors;
    for (const auto& [dc, chords] : chords_) errors.push_back(chords.greatest_error());
    std::ranges::sort(errors, std::greater{});
    errors.resize(std::min(count(errors), net_.max_open_dcs.value_or(count(errors))));
    return factor_ * sum(errors);
  }

 private:
  [[nodiscard]] bool has_plants() const { return !net_.plants.empty(); }

  void add_options(int customer, int product) {
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      const Assignment row{customer, dc, 1, product};
      const Delivery delivery = verifier_.delivery(row);
      if (delivery.cost == kInfinity) continue;
      for (const int size : sizes_of(net_.dcs[dc])) {
        links_[dc].push_back(count(options_));
        options_.push_back({row, size, delivery});
      }
    }
    for (int plant = 0; plant < count(net_.plants) && has_direct_leg(net_); ++plant) {
      const Assignment row{.customer = customer, .dc = kAbsent, .share = 1, .product = product, .plant = plant};
      const Delivery delivery = verifier_.delivery(row);
      const auto is_made = [&](const Demand& want) { return makers_.contains({plant, want.product}); };
      if (delivery.cost < kInfinity && std::ranges::all_of(verifier_.demand(customer, product), is_made))
        options_.push_back({row, kAbsent, delivery});
    }
    if (const double price = unmet_cost(net_, customer); price < kInfinity)
      options_.push_back(
          {{customer, kAbsent, 1, product}, kAbsent, {price * verifier_.load(customer, product), kInfinity}});
  }

  void row(char sense, const std::string& row_name, double right_side = 0) { file_.row(sense, row_name, right_side); }
  void entry(const std::string& row_name, double value) { file_.entry(row_name, value); }

  void begin_column(const std::string& column, double cost, double co2 = 0, bool is_whole = false) {
    file_.begin_column(column, cost + net_.carbon_price * co2, is_whole);
    if (net_.max_co2 < kUnlimited) entry("co2", co2);
  }

  /// For a load at the DC, at this size.
  void load_entries(int dc, int size, double load) {
    entry(mps_name("capacity", dc, size), load);
    if (figures_of(net_.dcs[dc], size).min_throughput > 0) entry(mps_name("minimum", dc, size), load);
    if (const auto chords = chords_.find(dc); chords != chords_.end()) entry(chords->second.load_row(), load);
  }

  void distribution_rows() {
    for (int customer = 0; customer < count(net_.customers); ++customer) {
      for (const int product : verifier_.sourced_as(customer)) row('E', mps_name("demand", customer, product), 1);
    }
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (const int size : sizes_of(net_.dcs[dc])) {
        row('L', mps_name("capacity", dc, size));
        if (figures_of(net_.dcs[dc], size).min_throughput > 0) row('G', mps_name("minimum", dc, size));
      }
      for (const int option : links_[dc]) row('L', options_[option].named("link"));
      if (limits_volume_) row('L', mps_name("volume", dc));
    }
    row('G', "cover", total_load_);
    for (const auto& limit : stock_) row('L', mps_name("stock", limit.first.first, limit.first.second));
    const std::vector<double> loads = level_loads(net_);
    for (int level = 0; level < count(loads); ++level)
      row('G', mps_name("near", level), net_.service_levels[level].share * loads[level]);
  }

  void count_rows() {
    if (net_.max_open_dcs) row('L', "max_open_dcs", *net_.max_open_dcs);
    if (net_.min_open_dcs > 0) row('G', "min_open_dcs", net_.min_open_dcs);
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      if (!net_.dcs[dc].sizes.empty())
        row(net_.dcs[dc].status == DcStatus::kOpen ? 'E' : 'L', mps_name("one_size", dc),
            net_.dcs[dc].status == DcStatus::kClosed ? 0 : 1);
    }
    for (int group = 0; group < count(net_.groups); ++group) {
      row('G', mps_name("min_open", group), net_.groups[group].min_open);
      row('L', mps_name("max_open", group), net_.groups[group].max_open.value_or(count(net_.dcs)));
    }
    if (plants_open_) row('L', "max_open_plants", net_.max_open_plants.value_or(count(net_.plants)));
  }

  [[nodiscard]] bool has_row(const Production& row) const { return plants_open_ || row.capacity < kUnlimited; }
  static std::string name_of(const char* kind, const Production& row) {
    return mps_name(kind, row.plant, row.product, row.line);
  }

  /// What a DC receives, less what it sends.
  void need_rows() {
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (int product = 0; product < count(net_.products); ++product)
        row(is_source(net_, dc) ? 'L' : 'E', mps_name("need", dc, product));
      if (transfers_.is_hub(dc)) row('E', mps_name("passed", dc));
    }
  }

  void shared_rows() {
    if (net_.max_co2 < kUnlimited) row('L', "co2", net_.max_co2);
    if (net_.max_mean_distance < kUnlimited) row('L', "mean_distance");
    for (int at = 0; at < count(limits_.all()); ++at) {
      const FlowLimit& limit = limits_.all()[at];
      if (limit.min > 0) row('G', mps_name("flow_min", at), limit.min);
      if (limit.max < kUnlimited) row('L', mps_name("flow_max", at), limit.max);
    }
  }

  void note_passage(const Passage& passage, double quantity) {
    limits_.each_match(passage, [&](int limit, double amount) { limited_[limit] += quantity * amount; });
  }

  /// For the passages noted since the last call.
  void limit_entries() {
    for (const auto& [at, amount] : std::exchange(limited_, {})) {
      if (limits_.all()[at].min > 0) entry(mps_name("flow_min", at), amount);
      if (limits_.all()[at].max < kUnlimited) entry(mps_name("flow_max", at), amount);
    }
  }

  /// Calls `visit(passage, shipment)` for each item and mode on each upstream lane.
  template <class Visit>
  void each_way(const Visit& visit) const {
    const auto each_mode = [&](LegKind leg, int origin, int destination, int item) {
      verifier_.freight(leg).link(origin, destination).each_mode(item, [&](const Shipment& way) {
        visit(Passage{leg, origin, destination, item, way.mode}, way);
      });
    };
    for (const auto& [plant, product] : makers_) {
      for (int dc = 0; dc < count(net_.dcs); ++dc) each_mode(LegKind::kPlant, plant, dc, product);
    }
    for (const Supply& source : net_.supply) {
      for (int plant = 0; plant < count(net_.plants); ++plant)
        each_mode(LegKind::kSupplier, source.supplier, plant, source.material);
    }
    for (int dc = 0; dc < count(net_.dcs); ++dc) {
      for (const int hub : transfers_.senders(dc)) {
        for (int product = 0; product < count(net_.products); ++product)
          each_mode(LegKind::kTransfer, hub, dc, product);
      }
    }
  }

  /// Of the column, or with kAnyItem, of its lane.
  static std::string name_of(const Passage& passage, int item) {
    const char* kind =
        passage.leg == LegKind::kPlant ? "ship" : (passage.leg == LegKind::kSupplier ? "buy" : "transfer");
    return mps_name(kind, passage.origin, passage.destination, item, passage.mode == 0 ? kAbsent : passage.mode - 1);
  }

  void add_charges() {
    for (const Production& row : net_.production) {
      if (row.line != kAbsent)
        charges_.add(mps_name("line", row.line), {.fixed_cost = net_.lines[row.line].fixed_cost}, name_of("make", row),
                     wanted_[row.product]);
    }
    if (!has_lane_charges(net_)) return;
    std::vector<double> needed(net_.materials.size());
    for (const Ingredient& part : net_.bom) needed[part.material] += part.quantity * wanted_[part.product];
    each_way([&](const Passage& way, const Shipment& /*price*/) {
      charges_.add(name_of(way, kAnyItem), verifier_.freight(way.leg).charges(way.origin, way.destination, way.mode),
                   name_of(way, way.item), (way.leg == LegKind::kSupplier ? needed : wanted_)[way.item]);
    });
  }

  void flow_column(const Passage& passage, const Shipment& way) {
    const auto [leg, origin, destination, item, mode] = passage;
    const Supply source = leg == LegKind::kSupplier ? offers_.at({origin, item}) : Supply{};
    begin_column(name_of(passage, item), source.unit_cost + way.unit_cost + verifier_.duty(passage),
                 source.co2 + way.co2);
    note_passage(passage, 1);
    limit_entries();
    charges_.entries(file_, name_of(passage, kAnyItem), name_of(passage, item), item_weight(net_, leg, item));
    entry(mps_name(leg == LegKind::kSupplier ? "bom" : "need", destination, item), 1);
    if (source.capacity < kUnlimited) entry(mps_name("supply", origin, item), 1);
    if (leg == LegKind::kPlant) entry(mps_name("made", origin, item), -1);
    if (leg != LegKind::kTransfer) return;
    entry(mps_name("need", origin, item), -1);
    entry(mps_name("stock", origin, item), 1);
    if (limits_volume_) entry(mps_name("volume", origin), net_.products[item].volume);
    entry(mps_name("passed", origin), net_.products[item].weight);
  }

  void supply_rows() {
    for (int plant = 0; plant < count(net_.plants); ++plant) {
      if (net_.plants[plant].capacity < kUnlimited)
        row('L', mps_name("plant", plant), plants_open_ ? 0 : net_.plants[plant].capacity);
      for (int material = 0; material < count(net_.materials); ++material) row('E', mps_name("bom", plant, material));
    }
    for (const auto& [plant, product] : makers_) row('E', mps_name("made", plant, product));
    for (const Production& making : net_.production) {
      if (has_row(making)) row('L', name_of("line", making), plants_open_ ? 0 : making.capacity);
    }
    for (int line = 0; line < count(net_.lines); ++line) {
      if (net_.lines[line].capacity < kUnlimited) row('L', mps_name("line_capacity", line), net_.lines[line].capacity);
    }
    for (const Supply& source : net_.supply) {
      if (source.capacity < kUnlimited) row('L', mps_name("supply", source.supplier, source.material), source.capacity);
    }
  }

  void opening_column(int at, int size) {
    const Dc& dc = net_.dcs[at];
    const DcSize figures = figures_of(dc, size);
    begin_column(mps_name("open", at, size), figures.fixed_cost, dc.co2, true);
    changes_.state_entries(period_, at, state_of_size(size));
    file_.bound_column(size == kAbsent ? dc.status : DcStatus::kOptional);
    entry(mps_name("capacity", at, size), -std::min(figures.capacity, most_load_));
    if (limits_volume_) entry(mps_name("volume", at), -std::min(volume_capacity(dc, size), most_volume_));
    storage_.opening_entries(period_, at);
    entry(mps_name("minimum", at, size), -figures.min_throughput);
    for (const int option : links_[at]) {
      if (options_[option].size == size) entry(options_[option].named("link"), -1);
    }
    if (dc.serves_customers) entry("cover", std::min(figures.capacity, total_load_));
    for (auto limit = stock_.lower_bound({at, 0}); limit != stock_.lower_bound({at + 1, 0}); ++limit)
      entry(mps_name("stock", at, limit->first.second), -limit->second);
    if (net_.max_open_dcs) entry("max_open_dcs", 1);
    if (net_.min_open_dcs > 0) entry("min_open_dcs", 1);
    if (size != kAbsent) entry(mps_name("one_size", at), 1);
    if (dc.group != kAbsent) entry(mps_name("min_open", dc.group), 1);
    if (dc.group != kAbsent) entry(mps_name("max_open", dc.group), 1);
  }

  void plant_column(int at) {
    const Plant& plant = net_.plants[at];
    begin_column(mps_name("run", at), plant.fixed_cost, plant.co2, true);
    changes_.state_entries(period_, count(net_.dcs) + at, 1);
    storage_.opening_entries(period_, count(net_.dcs) + at);
    file_.bound_column(plant.status);
    entry("max_open_plants", 1);
    if (plant.capacity < kUnlimited) entry(mps_name("plant", at), -plant.capacity);
    for (const Production& making : net_.production) {
      if (making.plant == at) entry(name_of("line", making), -std::min(making.capacity, wanted_[making.product]));
    }
  }

  void making_column(const Production& making) {
    begin_column(name_of("make", making), making.unit_cost, making.co2);
    entry(mps_name("made", making.plant, making.product), 1);
    if (has_row(making)) entry(name_of("line", making), 1);
    if (net_.plants[making.plant].capacity < kUnlimited)
      entry(mps_name("plant", making.plant), net_.products[making.product].capacity_use);
    for (const Ingredient& part : recipes_[making.product])
      entry(mps_name("bom", making.plant, part.material), -part.quantity);
    if (making.line == kAbsent) return;
    if (net_.lines[making.line].capacity < kUnlimited)
      entry(mps_name("line_capacity", making.line), line_use(net_, making));
    charges_.entries(file_, mps_name("line", making.line), name_of("make", making), 0);
  }

  void delivery_entries(const Option& option) {
    const Assignment& to = option.row;
    for (int at = 0; at < count(net_.service_levels); ++at) {
      const ServiceLevel& level = net_.service_levels[at];
      if (counts_for(net_, level, to.customer) && is_within(level, option.delivery.distance, option.delivery.lead_time))
        entry(mps_name("near", at), verifier_.load(to));
    }
    if (net_.max_mean_distance < kUnlimited)
      entry("mean_distance", verifier_.load(to) * (option.delivery.distance - net_.max_mean_distance));
    if (!limits_.has_any(to.dc == kAbsent ? LegKind::kDirect : LegKind::kCustomer)) return;
    const Freight::Link link = verifier_.link(to);
    for (const Demand& want : verifier_.demand(to.customer, to.product))
      note_passage(delivery_passage(to.dc, to.plant, to.customer, want.product, link.ship(want.product).mode),
                   want.quantity);
    limit_entries();
  }

  void serving_column(const Option& option) {
    const Assignment& to = option.row;
    const double load = verifier_.load(to);
    const DcSize size = to.dc == kAbsent ? DcSize{} : figures_of(net_.dcs[to.dc], option.size);
    begin_column(option.column(), option.delivery.cost + option.delivery.duty + size.handling_cost * load,
                 option.delivery.co2, net_.sourcing == Sourcing::kSingle);
    file_.bound_column(DcStatus::kOptional);
    entry(mps_name("demand", to.customer, to.product), 1);
    sources_.entries(to);
    if (to.dc != kAbsent || to.plant != kAbsent) delivery_entries(option);
    if (to.plant != kAbsent) {
      for (const Demand& want : verifier_.demand(to.customer, to.product))
        entry(mps_name("made", to.plant, want.product), -want.quantity);
    }
    if (to.dc == kAbsent) {
      entry("cover", load);
      return;
    }
    load_entries(to.dc, option.size, load);
    entry(option.named("link"), 1);
    double volume = 0;
    for (const Demand& want : verifier_.demand(to.customer, to.product)) {
      volume += want.quantity * net_.products[want.product].volume;
      if (has_balances_) entry(mps_name("need", to.dc, want.product), -want.quantity);
      if (stock_.contains({to.dc, want.product})) entry(mps_name("stock", to.dc, want.product), want.quantity);
    }
    if (limits_volume_) entry(mps_name("volume", to.dc), volume);
  }

  /// The load that a hub passes on, at each of its sizes.
  void passing_columns(int dc) {
    if (!transfers_.is_hub(dc)) return;
    for (const int size : sizes_of(net_.dcs[dc])) {
      const DcSize figures = figures_of(net_.dcs[dc], size);
      begin_column(mps_name("pass", dc, size), figures.handling_cost);
      entry(mps_name("passed", dc), -1);
      load_entries(dc, size, 1);
    }
  }

  const Verifier& verifier_;
  const Network& net_;
  int period_;
  double factor_;
  MpsFile& file_;
  MpsChanges& changes_;
  MpsStorage& storage_;
  MpsSources& sources_;
  double total_load_;
  double most_load_ = total_load_;  ///< With all that may be kept, as is the next.
  double most_volume_ = 0;
  bool limits_volume_ = limits_volume(net_);
  bool plants_open_;
  bool has_balances_ = has_plants() || has_transfers(net_);
  Transfers transfers_{net_};
  const FlowLimits& limits_ = verifier_.flow_limits();
  std::map<int, double> limited_;  ///< What the present column moves under each flow limit.
  std::vector<double> wanted_;
  std::vector<std::vector<Ingredient>> recipes_;
  std::set<std::pair<int, int>> makers_;  ///< Plants, each with a product.
  std::map<std::pair<int, int>, Supply> offers_;
  MpsCharges charges_;
  std::map<std::pair<int, int>, double> stock_;
  std::vector<Option> options_;
  std::vector<std::vector<int>> links_;  ///< Each DC's options.
  std::map<int, MpsStock> chords_;       ///< By DC.
};

}  // namespace

std::string write_mps(const Network& network, const std::filesystem::path& path) {
  if (1.0 * count(network.dcs) * count(network.customers) * period_count(network) > limits::kCells)
    throw InputError("the network is too large to export: DCs x customers x periods is above the limit of " +
                     readable(limits::kCells));
  const Verifier verifier(network);
  StagedFiles files;
  files.open(path);
  MpsFile file(files);
  MpsChanges changes(network, file);
  MpsStorage storage(network, file);
  MpsSources sources(verifier, file);
  std::deque<MpsWriter> periods;
  double error = 0;
  for (int period = 0; period < verifier.periods(); ++period)
    error += periods.emplace_back(verifier, period, file, changes, storage, sources).greatest_error();
  std::string caveat;
  if (error > 0)
    caveat = fmt::format(
        "stock is costed on {} chords of each DC's curve, which understate the cost of a plan by at most {}",
        MpsStock::kChords, readable(error));
  files.write((caveat.empty() ? "" : "* " + caveat + "\n") + kMpsName + "\nROWS\n N cost\n");
  for (MpsWriter& period : periods) period.rows();
  changes.rows();
  storage.rows();
  sources.rows();
  file.begin_columns();
  for (MpsWriter& period : periods) period.columns();
  changes.columns();
  storage.columns();
  sources.columns();
  file.finish();
  files.commit();
  return caveat;
}

}  // namespace echelon
