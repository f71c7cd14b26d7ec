// Every plan is in a node that waits, in one that is taken, or in a closed part whose bound is kept. So the least of
// those bounds holds at any time, whoever bounds the nodes.

#include "engine/branch/tree.hpp"

#include <algorithm>
#include <optional>

#include "model/assertion.hpp"

namespace echelon {
namespace {

/// Beyond this the worst nodes are given up. Their bounds still count, so only the proof is lost.
constexpr std::size_t kBytesPerCore = 48'000'000;

std::size_t bytes_of(const Node& node) {
  return 200 + node.restriction.status.size() + node.restriction.rules.size() * sizeof(LaneRule) +
         node.restriction.loads.size() * sizeof(LoadRule) + (node.lp.basis ? node.lp.basis->of_model.size() : 0) +
         (node.multipliers ? node.multipliers->size() * sizeof(double) : 0);
}

/// Makes `cover` hold the node's plans too.
void widen(std::optional<Node>& cover, const Node& node) {
  if (!cover) cover = Node{.bound = node.bound, .restriction = {node.restriction.status}};
  cover->bound = std::min(cover->bound, node.bound);
  std::vector<DcStatus>& status = cover->restriction.status;
  for (int at = 0; at < count(status); ++at) {
    if (status[at] != node.restriction.status[at]) status[at] = DcStatus::kOptional;
  }
}

/// Whether the child keeps every facility that its parent has decided.
bool narrows(const Node& child, const Node& parent) {
  return std::ranges::equal(child.restriction.status, parent.restriction.status, [](DcStatus own, DcStatus before) {
    return own == before || before == DcStatus::kOptional;
  });
}

}  // namespace

Tree::Tree(Node root, int cores) : most_bytes_(kBytesPerCore * std::max(2, cores)), has_branched_(!root.is_root) {
  add(std::move(root));
}

void Tree::add(Node node) {
  ECHELON_ASSERT(!std::isnan(node.bound));
  if (node.bound >= level_) {
    closed_ = std::min(closed_, node.bound);
    return;
  }
  bytes_ += bytes_of(node);
  (node.sites_decided ? lane_nodes_ : site_nodes_).insert(std::move(node));
  while (bytes_ > most_bytes_) drop_worst(lane_nodes_.size() > site_nodes_.size() / 4 ? lane_nodes_ : site_nodes_);
}

Node Tree::remove(Nodes& nodes, Nodes::const_iterator at) {
  bytes_ -= bytes_of(*at);
  return std::move(nodes.extract(at).value());
}

void Tree::drop_worst(Nodes& nodes) { closed_ = std::min(closed_, remove(nodes, std::prev(nodes.end())).bound); }

Node Tree::take(bool prefer_lanes) {
  ECHELON_ASSERT(has_nodes());
  Nodes& nodes = (prefer_lanes && !lane_nodes_.empty()) || site_nodes_.empty() ? lane_nodes_ : site_nodes_;
  Node node = remove(nodes, nodes.begin());
  node.ticket = ++tickets_;
  taken_.emplace(node.ticket, node);
  return node;
}

void Tree::finish(const std::vector<Node>& taken, std::vector<Node> nodes, double closed) {
  if (!taken_.contains(taken.front().ticket)) return;
  double parents = kInfinity;
  for (const Node& node : taken) {
    taken_.erase(node.ticket);
    parents = std::min(parents, node.bound);
  }
  has_branched_ = std::ranges::none_of(nodes, &Node::is_root);
  closed_ = std::min(closed_, closed);
  for (Node& node : nodes) {
    ECHELON_ASSERT(node.bound >= parents);
    ECHELON_ASSERT(std::ranges::any_of(taken, [&](const Node& parent) { return narrows(node, parent); }));
    add(std::move(node));
  }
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
  for (const auto& [ticket, node] : taken_) least = std::min(least, node.bound);
  return least;
}

std::vector<double> Tree::waiting_bounds(int most) const {
  std::vector<double> bounds;
  for (const Nodes* nodes : {&site_nodes_, &lane_nodes_}) {
    auto at = nodes->begin();
    for (int left = std::min(most, count(*nodes)); left > 0; --left, ++at) bounds.push_back(at->bound);
  }
  std::ranges::sort(bounds);
  bounds.resize(std::min(most, count(bounds)));
  return bounds;
}

std::vector<PackedNode> Tree::hand_out(int most) {
  std::vector<PackedNode> removed;
  const auto remove_every_second = [&](Nodes& nodes, int until) {
    for (auto at = nodes.begin(); count(removed) < until && at != nodes.end() && ++at != nodes.end();)
      removed.push_back(pack_node(remove(nodes, at++)));
  };
  remove_every_second(site_nodes_, lane_nodes_.empty() ? most : (most + 1) / 2);
  remove_every_second(lane_nodes_, most);
  return removed;
}

void Tree::take_in(const PackedNode& packed) { add(unpack_node(packed)); }

void Tree::forget_all() {
  site_nodes_.clear();
  lane_nodes_.clear();
  taken_.clear();
  closed_ = kInfinity;
  bytes_ = 0;
}

TreeImage Tree::image(int most_numbers) const {
  std::vector<const Node*> all;
  for (const auto& [ticket, node] : taken_) all.push_back(&node);
  for (const Nodes* nodes : {&site_nodes_, &lane_nodes_}) {
    for (const Node& node : *nodes) all.push_back(&node);
  }
  std::ranges::stable_sort(all, {}, &Node::bound);
  TreeImage kept{.closed = closed_};
  std::optional<Node> rest;
  for (const Node* node : all) {
    if (most_numbers > 0) {
      kept.nodes.push_back(
          pack_node({.bound = node->bound, .restriction = node->restriction, .sites_decided = node->sites_decided}));
      most_numbers -= count(kept.nodes.back().rest);
    } else {
      widen(rest, *node);
    }
  }
  if (rest) kept.nodes.push_back(pack_node(*rest));
  return kept;
}

void Tree::restore(const TreeImage& image) {
  ECHELON_ASSERT(has_branched_ && taken_.empty());
  if (!has_site_nodes()) return;
  const auto multipliers = site_nodes_.begin()->multipliers;
  const double known = bound();
  forget_all();
  closed_ = std::max(known, image.closed);
  for (const PackedNode& packed : image.nodes) {
    Node node = unpack_node(packed);
    node.bound = std::max(known, node.bound);
    if (!node.multipliers) node.multipliers = multipliers;
    add(std::move(node));
  }
}

}  // namespace echelon
