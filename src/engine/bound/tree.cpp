#include "engine/bound/tree.hpp"

#include <algorithm>
#include <cassert>

namespace echelon {
namespace {

/// Beyond this the worst nodes are given up. Their bounds still count, so only the proof is lost.
constexpr std::size_t kTreeBytes = 96'000'000;

std::size_t bytes_of(const Node& node) {
  return 200 + node.restriction.status.size() + node.restriction.rules.size() * sizeof(LaneRule) +
         node.unit_value->size() * sizeof(double);
}

/// A node's own prices go with it, since its units' values suit only those.
PackedNode pack_node(const Node& node) {
  PackedNode packed{.bound = node.bound, .rest = {}};
  pack(packed.rest, node.sites_decided, node.prices != nullptr);
  if (node.prices) {
    for (const auto* list : {&node.prices->plant, &node.prices->source, &node.prices->line, &node.prices->limit})
      pack_list(packed.rest, *list);
    pack_list(packed.rest, node.prices->shut);
  }
  pack_list(packed.rest, node.restriction.status);
  pack_list(packed.rest, *node.unit_value);
  for (const LaneRule& rule : node.restriction.rules) pack(packed.rest, rule.unit, rule.site, rule.forced);
  return packed;
}

Node unpack_node(const PackedNode& packed) {
  Unpacker in(packed.rest);
  Node node;
  node.bound = packed.bound;
  node.sites_decided = in.flag();
  if (in.flag()) {
    node.prices = std::make_shared<const Prices>(Prices{.plant = in.list<double>(),
                                                        .source = in.list<double>(),
                                                        .line = in.list<double>(),
                                                        .limit = in.list<double>(),
                                                        .shut = in.list<bool>()});
  }
  node.restriction.status = in.list<DcStatus>();
  node.unit_value = std::make_shared<const std::vector<double>>(in.list<double>());
  while (!in.at_end()) node.restriction.rules.push_back({.unit = in.index(), .site = in.index(), .forced = in.flag()});
  return node;
}

}  // namespace

Tree::Tree(Node root) { add(std::move(root)); }

void Tree::add(Node node) {
  if (node.bound >= level_) {
    closed_ = std::min(closed_, node.bound);
    return;
  }
  bytes_ += bytes_of(node);
  (node.sites_decided ? lane_nodes_ : site_nodes_).insert(std::move(node));
  while (bytes_ > kTreeBytes) {
    Nodes& larger = lane_nodes_.size() > site_nodes_.size() / 4 ? lane_nodes_ : site_nodes_;
    drop_worst(larger);
  }
}

void Tree::drop_worst(Nodes& nodes) {
  closed_ = std::min(closed_, nodes.rbegin()->bound);
  bytes_ -= bytes_of(*nodes.rbegin());
  nodes.erase(std::prev(nodes.end()));
}

Node Tree::take(bool prefer_lanes) {
  Nodes& nodes = (prefer_lanes && !lane_nodes_.empty()) || site_nodes_.empty() ? lane_nodes_ : site_nodes_;
  Node node = std::move(nodes.extract(nodes.begin()).value());
  bytes_ -= bytes_of(node);
  taken_.insert(node.bound);
  node.era = era_;
  return node;
}

void Tree::finish(const Node& taken, std::vector<Node> nodes, double closed) {
  if (taken.era != era_) return;
  assert(taken_.contains(taken.bound));
  taken_.erase(taken_.find(taken.bound));
  closed_ = std::min(closed_, closed);
  for (Node& node : nodes) add(std::move(node));
}

void Tree::prune(double level) {
  level_ = std::min(level_, level);
  for (Nodes* nodes : {&site_nodes_, &lane_nodes_}) {
    while (!nodes->empty() && nodes->rbegin()->bound >= level_) drop_worst(*nodes);
  }
}

double Tree::bound() const {
  double least = closed_;
  if (!site_nodes_.empty()) least = std::min(least, site_nodes_.begin()->bound);
  if (!lane_nodes_.empty()) least = std::min(least, lane_nodes_.begin()->bound);
  if (!taken_.empty()) least = std::min(least, *taken_.begin());
  return least;
}

std::vector<double> Tree::waiting_bounds(int most) const {
  const auto bound_of = [](const Node& node) { return node.bound; };
  std::vector<double> bounds;
  std::ranges::merge(first_bounds(site_nodes_, most, bound_of), first_bounds(lane_nodes_, most, bound_of),
                     std::back_inserter(bounds));
  bounds.resize(std::min(most, count(bounds)));
  return bounds;
}

std::vector<PackedNode> Tree::hand_out(int most) {
  const auto release = [&](const Node& node) {
    bytes_ -= bytes_of(node);
    return pack_node(node);
  };
  std::vector<PackedNode> nodes = remove_every_second(site_nodes_, (most + 1) / 2, release);
  std::ranges::move(remove_every_second(lane_nodes_, most - count(nodes), release), std::back_inserter(nodes));
  return nodes;
}

void Tree::take_in(const PackedNode& packed) { add(unpack_node(packed)); }

void Tree::forget_all() {
  site_nodes_.clear();
  lane_nodes_.clear();
  taken_.clear();
  closed_ = kInfinity;
  bytes_ = 0;
  ++era_;
}

}  // namespace echelon
