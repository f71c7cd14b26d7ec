#include "model/renumbering.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "model/basics.hpp"

namespace echelon {
namespace {

/// Of what the other network lacks.
constexpr int kGone = -2;

template <class Item, class Name = std::string Item::*>
std::vector<int> positions_in(const std::vector<Item>& from, const std::vector<Item>& to, Name name_of = &Item::name) {
  std::unordered_map<std::string, int> known;
  for (int at = 0; at < count(to); ++at) known.emplace(std::invoke(name_of, to[at]), at);
  std::vector<int> positions;
  positions.reserve(from.size());
  for (const Item& item : from) {
    const auto found = known.find(std::invoke(name_of, item));
    positions.push_back(found == known.end() ? kGone : found->second);
  }
  return positions;
}

std::vector<Line> lines_with_plants(const Network& network) {
  std::vector<Line> lines = network.lines;
  for (Line& line : lines) line.name += "\n" + network.plants[line.plant].name;
  return lines;
}

template <class Row>
void renumber(std::vector<Row>& rows, std::initializer_list<std::pair<int Row::*, const std::vector<int>*>> fields) {
  for (const auto& [field, positions] : fields) {
    for (Row& row : rows) row.*field = row.*field == kAbsent ? kAbsent : (*positions)[row.*field];
    std::erase_if(rows, [at = field](const Row& row) { return row.*at == kGone; });
  }
}

void renumber(std::vector<int>& sites, const std::vector<int>& positions) {
  for (int& site : sites) site = positions[site];
  std::erase(sites, kGone);
  std::ranges::sort(sites);
}

}  // namespace

Renumbering::Renumbering(const Network& from, const Network& to)
    : dcs_(positions_in(from.dcs, to.dcs)),
      customers_(positions_in(from.customers, to.customers)),
      plants_(positions_in(from.plants, to.plants)),
      suppliers_(positions_in(from.suppliers, to.suppliers)),
      products_(positions_in(from.products, to.products)),
      materials_(positions_in(from.materials, to.materials)),
      modes_(positions_in(from.modes, to.modes, std::identity{})),
      lines_(positions_in(lines_with_plants(from), lines_with_plants(to))),
      earlier_periods_(positions_in(to.periods, from.periods)) {
  const auto note = [&](const Positions& positions) {
    changes_any_ = changes_any_ || positions != indices(count(positions));
  };
  for (int dc = 0; dc < count(dcs_); ++dc)
    note(sizes_.emplace_back(dcs_[dc] == kGone ? Positions{}
                                               : positions_in(from.dcs[dc].sizes, to.dcs[dcs_[dc]].sizes)));
  for (const Positions* positions :
       {&dcs_, &customers_, &plants_, &suppliers_, &products_, &materials_, &modes_, &lines_, &earlier_periods_})
    note(*positions);
  changes_any_ = changes_any_ || from.periods.size() != to.periods.size();
}

void Renumbering::renumber_sites(Plan& plan) const {
  std::map<int, int> size_of;
  for (int at = 0; at < count(plan.open_dcs); ++at) {
    const int dc = plan.open_dcs[at];
    const int size = plan.dc_sizes.empty() ? kAbsent : plan.dc_sizes[at];
    if (dcs_[dc] != kGone) size_of[dcs_[dc]] = size == kAbsent ? kAbsent : std::max(kAbsent, sizes_[dc][size]);
  }
  renumber(plan.open_dcs, dcs_);
  plan.dc_sizes.resize(plan.dc_sizes.empty() ? 0 : plan.open_dcs.size());
  for (int at = 0; at < count(plan.dc_sizes); ++at) plan.dc_sizes[at] = size_of[plan.open_dcs[at]];
  renumber(plan.open_plants, plants_);
  renumber(plan.closed_plants, plants_);
}

void Renumbering::renumber_period(Plan& plan) const {
  renumber_sites(plan);
  renumber(plan.assignments, {{&Assignment::customer, &customers_},
                              {&Assignment::dc, &dcs_},
                              {&Assignment::product, &products_},
                              {&Assignment::plant, &plants_}});
  const auto renumber_flows = [&](std::vector<Flow>& flows, const Positions& origins, const Positions& destinations,
                                  const Positions& items) {
    renumber(flows, {{&Flow::origin, &origins},
                     {&Flow::destination, &destinations},
                     {&Flow::item, &items},
                     {&Flow::mode, &modes_}});
  };
  renumber_flows(plan.material_flows, suppliers_, plants_, materials_);
  renumber_flows(plan.plant_flows, plants_, dcs_, products_);
  renumber_flows(plan.transfer_flows, dcs_, dcs_, products_);
  renumber(plan.output, {{&Output::plant, &plants_}, {&Output::product, &products_}, {&Output::line, &lines_}});
  for (std::vector<Stored>* rows : {&plan.kept, &plan.found})
    renumber(*rows, {{&Stored::dc, &dcs_}, {&Stored::product, &products_}, {&Stored::plant, &plants_}});
}

Plan Renumbering::operator()(Plan plan) const {
  if (!changes_any_) return plan;
  renumber_period(plan);
  if (plan.periods.empty()) return plan;
  for (Plan& period : plan.periods) renumber_period(period);
  if (earlier_periods_.empty()) return plan.periods.back();
  // A new period gets the plan of the last.
  Plan whole;
  for (const int period : earlier_periods_)
    whole.periods.push_back(period == kGone ? plan.periods.back() : plan.periods[period]);
  return whole;
}

}  // namespace echelon
