#include <cstdint>
#include <map>
#include <tuple>
#include <vector>

#include "files/io/table_readers.hpp"

namespace echelon {
namespace {

enum LevelColumn : std::uint8_t { kLevelDistance, kLevelShare, kLevelLeadTime, kLevelArea, kLevelPeriod };

}  // namespace

void read_service_levels(Reading& in) {
  std::map<std::tuple<double, double, int>, int> keys;
  in.each_row("service_levels", [&](Table& table) {
    ServiceLevel level{table.amount(kLevelDistance, kUnlimited), table.fraction(kLevelShare),
                       table.amount(kLevelLeadTime, kUnlimited), in.places.read(table, kLevelArea)};
    if (level.share < 0 || level.share > 1) table.fault(kLevelShare, "a share is from 0 to 1; write 80% or 0.8");
    if (table.is_empty(kLevelDistance) && table.is_empty(kLevelLeadTime))
      table.fault_as_is(kLevelDistance, "a service level needs a distance, a lead_time or both");
    const int key = keys.try_emplace({level.distance, level.lead_time, level.area}, count(keys)).first->second;
    for (const int period :
         table.is_empty(kLevelPeriod) ? std::vector{kAbsent} : in.periods.read_range(table, kLevelPeriod)) {
      level.period = period;
      if (in.is_first(table, key, period)) in.net.service_levels.push_back(level);
    }
  });
  in.places.report_strays();
}

}  // namespace echelon
