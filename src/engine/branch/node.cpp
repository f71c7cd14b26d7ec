// Nodes travel between ranks and into checkpoints as lists of numbers.

#include "engine/branch/node.hpp"

#include <algorithm>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Of two bits each, which a double holds exactly.
constexpr int kStatusesPerNumber = 26;
/// A rule is one number: its unit, its site in this many bits, and its flag.
constexpr unsigned kSiteBits = 25;

void pack_restriction(Packed& packed, const Restriction& restriction) {
  const std::vector<DcStatus>& status = restriction.status;
  pack(packed, status.size(), restriction.rules.size());
  for (int first = 0; first < count(status); first += kStatusesPerNumber) {
    std::uint64_t bits = 0;
    for (int at = std::min(count(status), first + kStatusesPerNumber) - 1; at >= first; --at)
      bits = 4 * bits + static_cast<std::uint64_t>(status[at]);
    pack(packed, bits);
  }
  for (const LaneRule& rule : restriction.rules) {
    ECHELON_ASSERT(rule.site < 1 << kSiteBits);
    pack(packed, 2 * ((static_cast<std::uint64_t>(rule.unit) << kSiteBits) + rule.site) + (rule.forced ? 1 : 0));
  }
}

Restriction unpack_restriction(Unpacker& in) {
  Restriction restriction;
  const int facilities = in.index();
  const int rules = in.index();
  std::uint64_t bits = 0;
  for (int at = 0; at < facilities; ++at, bits /= 4) {
    if (at % kStatusesPerNumber == 0) bits = static_cast<std::uint64_t>(in.number());
    restriction.status.push_back(static_cast<DcStatus>(bits % 4));
  }
  for (int at = 0; at < rules; ++at) {
    bits = static_cast<std::uint64_t>(in.number());
    restriction.rules.push_back({.unit = static_cast<int>(bits / 2 >> kSiteBits),
                                 .site = static_cast<int>(bits / 2 % (1U << kSiteBits)),
                                 .forced = bits % 2 == 1});
  }
  return restriction;
}

}  // namespace

bool Node::holds(const Problem& problem, const Solution& plan) const {
  const std::vector<DcStatus>& status = restriction.status;
  std::vector<bool> open(status.size());
  for (int facility = problem.distribution.sites(); facility < count(status); ++facility)
    open[facility] = !plan.prices.shut[facility];
  for (const int site : plan.open) open[site] = true;
  for (int facility = 0; facility < count(status); ++facility) {
    if (status[facility] == (open[facility] ? DcStatus::kClosed : DcStatus::kOpen)) return false;
  }
  return std::ranges::all_of(
      restriction.rules, [&](const LaneRule& rule) { return (plan.site_of[rule.unit] == rule.site) == rule.forced; });
}

bool Explored::keeps(const Problem& problem, const Solution& plan) const {
  return !contradicts(closed, plan.cost) || std::ranges::any_of(nodes, [&](const Node& node) {
    return node.holds(problem, plan) && !contradicts(node.bound, plan.cost);
  });
}

/// A node's own prices go with it, since its multipliers suit only those.
PackedNode pack_node(const Node& node) {
  PackedNode packed{.bound = node.bound, .rest = {}};
  pack_restriction(packed.rest, node.restriction);
  pack(packed.rest, node.sites_decided, node.lp.column, node.lp.moved, node.multipliers != nullptr,
       node.prices != nullptr);
  if (node.multipliers) pack_list(packed.rest, *node.multipliers);
  if (node.prices) {
    pack_list(packed.rest, node.prices->row);
    pack_list(packed.rest, node.prices->shut);
  }
  for (const LoadRule& rule : node.restriction.loads) pack(packed.rest, rule.curve, rule.low, rule.high);
  return packed;
}

/// The sender's cuts stay behind, so the node gets a round of its own.
Node unpack_node(const PackedNode& packed) {
  Unpacker in(packed.rest);
  Node node{.bound = packed.bound, .restriction = unpack_restriction(in)};
  node.sites_decided = in.flag();
  node.lp = {.cut_rounds = 1, .column = in.index(), .moved = in.number()};
  const bool has_multipliers = in.flag();
  const bool has_prices = in.flag();
  if (has_multipliers) node.multipliers = std::make_shared<const std::vector<double>>(in.list<double>());
  if (has_prices)
    node.prices = std::make_shared<const Prices>(Prices{.row = in.list<double>(), .shut = in.list<bool>()});
  while (!in.at_end()) node.restriction.loads.push_back({.curve = in.index(), .low = in.number(), .high = in.number()});
  return node;
}

}  // namespace echelon
