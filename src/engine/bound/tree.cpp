#include "engine/bound/tree.hpp"

#include <algorithm>
#include <cassert>

namespace echelon {
namespace {

/// Beyond this the worst nodes are given up. Their bounds still count, so only the proof is lost.
constexpr std::size_t kTreeBytes = 96'000'000;

std::size_t bytes_of(const Node& node) {
  return 200 + node.restriction.status.size() + node.restriction.rules.size() * sizeof(LaneRule) +
         node.customer_value->size() * sizeof(double);
}

}  // namespace

Tree::Tree(Node root) { add(std::move(root)); }

void Tree::add(Node node) {
  if (node.bound >= level_) return;
  bytes_ += bytes_of(node);
  (node.dcs_decided ? lane_nodes_ : dc_nodes_).insert(std::move(node));
  while (bytes_ > kTreeBytes) {
    Nodes& larger = lane_nodes_.size() > dc_nodes_.size() / 4 ? lane_nodes_ : dc_nodes_;
    abandoned_ = std::min(abandoned_, larger.rbegin()->bound);
    drop_worst(larger);
  }
}

void Tree::drop_worst(Nodes& nodes) {
  bytes_ -= bytes_of(*nodes.rbegin());
  nodes.erase(std::prev(nodes.end()));
}

Node Tree::take(bool prefer_lanes) {
  Nodes& nodes = (prefer_lanes && !lane_nodes_.empty()) || dc_nodes_.empty() ? lane_nodes_ : dc_nodes_;
  Node node = std::move(nodes.extract(nodes.begin()).value());
  bytes_ -= bytes_of(node);
  taken_.insert(node.bound);
  return node;
}

void Tree::finish(double taken_bound, std::vector<Node> nodes, double unsettled) {
  assert(taken_.contains(taken_bound));
  taken_.erase(taken_.find(taken_bound));
  abandoned_ = std::min(abandoned_, unsettled);
  for (Node& node : nodes) add(std::move(node));
}

void Tree::prune(double level) {
  level_ = std::min(level_, level);
  for (Nodes* nodes : {&dc_nodes_, &lane_nodes_}) {
    while (!nodes->empty() && nodes->rbegin()->bound >= level_) drop_worst(*nodes);
  }
}

double Tree::bound() const {
  double least = abandoned_;
  if (!dc_nodes_.empty()) least = std::min(least, dc_nodes_.begin()->bound);
  if (!lane_nodes_.empty()) least = std::min(least, lane_nodes_.begin()->bound);
  if (!taken_.empty()) least = std::min(least, *taken_.begin());
  return least >= level_ ? kInfinity : least;
}

}  // namespace echelon
