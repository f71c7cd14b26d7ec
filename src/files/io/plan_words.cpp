#include "files/io/plan_words.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "model/basics.hpp"
#include "model/changes.hpp"
#include "model/periods.hpp"
#include "model/rules.hpp"

namespace echelon {
namespace {

/// " (2027 to 2029, 2031)", or nothing for all periods.
std::string in_brackets(const Network& network, const std::vector<int>& periods) {
  if (count(periods) == period_count(network)) return "";
  std::string text;
  for (int first = 0, last = 0; first < count(periods); first = ++last) {
    while (last + 1 < count(periods) && periods[last + 1] == periods[last] + 1) ++last;
    text += (text.empty() ? " (" : ", ") + network.periods[periods[first]].name;
    if (last > first) text += " to " + network.periods[periods[last]].name;
  }
  return text + ")";
}

/// The sites for which `differs(site, state, other state)` holds in some period.
template <class Differs>
std::vector<std::string> differing(const Network& network, const Plan& plan, const Plan& other, bool with_size,
                                   const Differs& differs) {
  std::map<std::pair<int, int>, std::vector<int>> periods;
  for (int period = 0; period < period_count(network); ++period) {
    const std::vector<int> states = site_states_in(network, plan, period);
    const std::vector<int> others = site_states_in(network, other, period);
    for (int site = 0; site < count(states); ++site) {
      if (differs(site, states[site], others[site])) periods[{site, with_size ? states[site] : 1}].push_back(period);
    }
  }
  std::vector<std::string> names;
  for (const auto& [key, when] : periods) {
    const std::string size = with_size ? " at " + std::string(size_name(network, key.first, key.second)) : "";
    names.push_back(site_name(network, key.first) + size + in_brackets(network, when));
  }
  return names;
}

std::vector<std::string> only_in(const Network& network, const Plan& plan, const Plan& other, bool of_plants) {
  return differing(network, plan, other, false, [&](int site, int state, int other_state) {
    return is_plant(network, site) == of_plants && state != kShut && other_state == kShut;
  });
}

}  // namespace

std::vector<std::string> dcs_only_in(const Network& network, const Plan& plan, const Plan& other) {
  return only_in(network, plan, other, false);
}

std::vector<std::string> plants_only_in(const Network& network, const Plan& plan, const Plan& other) {
  return only_in(network, plan, other, true);
}

std::vector<std::string> resized_dcs(const Network& network, const Plan& plan, const Plan& other) {
  return differing(network, plan, other, true, [](int /*site*/, int state, int other_state) {
    return state != other_state && state != kShut && other_state != kShut;
  });
}

std::vector<std::string> open_plant_names(const Network& network, const Plan& plan) {
  const std::vector<int> states = site_states_in(network, plan, period_count(network) - 1);
  std::vector<std::string> names;
  for (int site = count(network.dcs); site < count(states); ++site) {
    if (states[site] != kShut) names.push_back(site_name(network, site));
  }
  return names;
}

}  // namespace echelon
