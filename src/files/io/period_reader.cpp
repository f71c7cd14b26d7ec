#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "echelon/error.hpp"
#include "files/io/network_schema.hpp"
#include "files/io/table_readers.hpp"
#include "files/table/text.hpp"
#include "model/limits.hpp"
#include "model/periods.hpp"
#include "model/validate.hpp"
#include "model/words.hpp"

namespace echelon {
namespace {

/// It may be written in percent.
double read_factor(Table& table, int column) {
  if (!table.has_column(column) || table.is_empty(column)) return 1;
  const double factor = table.fraction(column);
  if (factor < 0 || factor > limits::kLargestNumber) table.fault(column, "this must be a number from 0 to 1e18");
  return factor;
}

bool has_figures(const Table& table) {
  constexpr int kColumns = 4 + kPeriodCounts.size() + kPeriodAmounts.size() + kPriceFactors.size();
  for (int column = 1; column < kColumns; ++column) {
    if (table.has_column(column) && !table.is_empty(column)) return true;
  }
  return false;
}

void check_factors(Reading& in, Table& table, const Period& period) {
  // Outside these, against the period before, a discount is a rate of interest and not a factor.
  constexpr double kLeastDiscount = 0.25;
  constexpr double kMostDiscount = 2;
  constexpr double kLeastUsualDemand = 0.25;
  const double before = in.net.periods.empty() ? 1 : in.net.periods.back().discount;
  const std::string effect = fmt::format("the period's cost is multiplied by {}", period.discount);
  if (period.discount > 0 && before > 0 &&
      (period.discount < kLeastDiscount * before || period.discount > kMostDiscount * before)) {
    table.fault(
        2, "this looks like a rate, but " + effect +
               ". For 8% a year, write 1, 0.926, 0.857 and so on; if such a factor is meant, put it in the weight");
  } else if (period.discount > 1 || period.discount == 0) {
    in.set.warn(table.place(2) + ": " + effect);
  }
  for (const auto& [name, factor] : kPriceFactors) {
    constexpr double kLeastPrices = 0.25;
    constexpr double kMostPrices = 20;
    if (period.*factor > 0 && (period.*factor < kLeastPrices || period.*factor > kMostPrices))
      table.fault(
          in.set.schema("periods").column(name),
          fmt::format("this looks like a rate or an index, but prices are multiplied by {}. For 3% more, write 1.03",
                      period.*factor));
  }
  const auto is_small = [&](const Period& one) {
    return one.demand_factor > 0 && one.demand_factor < kLeastUsualDemand;
  };
  if (is_small(period) && std::ranges::none_of(in.net.periods, is_small))
    in.set.warn(fmt::format("{}: the demand is multiplied by {}; this is not a rate of growth", table.place(3),
                            period.demand_factor));
}

void check_lack_of_figures(Reading& in, Table& table, const Period& period) {
  constexpr int kMostWordsInName = 3;
  const std::string lack = quote(period.name) + " has no figures";
  const auto is_numbered = [](const Period& one) { return std::ranges::any_of(one.name, is_digit); };
  const bool breaks_numbering = !is_numbered(period) && std::ranges::count_if(in.net.periods, is_numbered) >= 2;
  const bool is_ruled_line = period.name.find_first_not_of("-=_*~`. ") == std::string::npos;
  if (breaks_numbering || is_ruled_line || count(split(period.name, ' ')) > kMostWordsInName)
    return table.fault(0, lack + ". If it is a note, begin it with #; if it is a period, give it a weight");
  in.set.warn(fmt::format("{}: {}, and counts as a whole period", table.place(0), lack));
}

void read_period_row(Table& table, Period& period) {
  period.weight = read_factor(table, 1);
  period.discount = read_factor(table, 2);
  period.states_discount = table.has_column(2) && !table.is_empty(2);
  period.demand_factor = read_factor(table, 3);
  int column = 4;
  for (const auto& setting : kPeriodCounts) period.*setting.second = Reading::whole_number(table, column++);
  for (const auto& [name, setting] : kPeriodAmounts) {
    if (table.has_column(column) && !table.is_empty(column))
      period.*setting = table.amount(column, name.starts_with("max_") ? kUnlimited : 0);
    ++column;
  }
  for (const auto& [name, factor] : kPriceFactors) period.*factor = read_factor(table, column++);
}

void read_site_periods(Reading& in, const std::string& name, Roster& sites, std::vector<SitePeriod>& rows) {
  in.each_row(name, [&](Table& table) {
    SitePeriod row{.site = sites.read(table, 0), .period = in.read_period(table, 1)};
    if (table.is_empty(1)) table.fault(1, "the cell is empty, and a value is required");
    if (const int status = table.choice(2, status_words(), kNone); status != kNone)
      row.status = static_cast<DcStatus>(status);
    if (table.has_column(3) && !table.is_empty(3)) row.capacity = table.amount(3, kUnlimited);
    if (in.is_first(table, row.site, row.period)) rows.push_back(row);
  });
}

}  // namespace

void read_periods(Reading& in) {
  bool has_met_figures = false;
  in.read_list("periods", in.periods, in.net.periods, [&](Table& table, Period& period) {
    if (count(in.net.periods) == limits::kPeriods)
      throw InputError(
          fmt::format("{}: there are more than {} periods, which is the limit. Merge those that are alike, and add up "
                      "their weights",
                      table.place(0), limits::kPeriods));
    read_period_row(table, period);
    if (table.row_is_sound()) check_factors(in, table, period);
    if (has_met_figures && !has_figures(table)) check_lack_of_figures(in, table, period);
    has_met_figures = has_met_figures || has_figures(table);
  });
  // Every period that is left out would be a fault in many rows of other tables.
  if (count(in.net.periods) == limits::kPeriods) in.set.faults().throw_if_any();
  read_site_periods(in, "dc_periods", in.dcs, in.net.dc_periods);
  read_site_periods(in, "plant_periods", in.plants, in.net.plant_periods);
}

void check_periods(Reading& in) {
  const Network& net = in.net;
  for (int at = 0; at < period_count(net); ++at) {
    const std::string fault = stock_fault(net, at);
    if (fault.empty()) continue;
    const bool is_own =
        period_of(net, at).stock_cost || period_of(net, at).stock_load || period_of(net, at).stock_exponent;
    const std::string place =
        is_own ? fmt::format("{}, row {}", in.set.sheet("periods").place(), in.periods.rows[at]) : in.set.place();
    return in.set.faults().add(fmt::format("{}: {}", place, fault));
  }
  for (int at = 0; at < count(net.periods); ++at) {
    if (const std::string fault = storage_fault(net, at); !fault.empty())
      return in.set.faults().add(
          fmt::format("{}, row {}: {}", in.set.sheet("periods").place(), in.periods.rows[at], fault));
  }
  for (const Period& period : net.periods) {
    if (in.products.listed != kNone || in.products.find_loosely(period.name) == kNone) continue;
    return in.set.faults().add(
        fmt::format("{}: {} is read as a product, but is a period. Give the demand a row for each period, with its "
                    "name in a column 'period'",
                    in.set.sheet("demand").place(), quote(period.name)));
  }
  if (net.periods.empty() && net.design == DesignKind::kFixed)
    in.set.warn(in.set.place() + ": there are no periods, so the setting design has no effect");
}

}  // namespace echelon
