#pragma once

#include <vector>

#include "core/problem/effort.hpp"
#include "core/problem/horizon.hpp"
#include "core/supply/supply_lp.hpp"

// Tied periods as one problem, which the engines for one period can solve. Each period has its own products, nodes and
// rows in it, and its costs count by its factor. Under fixed assignments a unit has the demand of all periods and the
// load of the busiest, and else there is a unit for each period. A site's limits in a period are rows, unless those on
// that load imply them.
namespace echelon {

class Joined {
 public:
  enum class Content : std::uint8_t {
    kAll,
    kSupply,      ///< No units.
    kDeliveries,  ///< No upstream: the lanes cost what the goods do at the prices.
  };

  /// Under one schedule: it has the facilities of that alone, and none is a choice. Stock costs its slopes, and an arc
  /// leads from each store to the next. `problems` are the horizon's or coarse forms of them, and `prices` are by
  /// period too. Only the deliveries can be had for some of the periods.
  Joined(const Horizon& horizon, const std::vector<const Problem*>& problems, const Schedule& schedule,
         const std::vector<Prices>& prices, Content content, std::vector<int> periods, Effort& effort);
  /// With every facility, for a horizon of one stage. It is a relaxation in which stock may cost less, and its stores
  /// are still to be tied. Throws OutOfTime.
  Joined(const Horizon& horizon, Effort& effort);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// The horizon of one period that the second kind stands for. It takes the problem.
  Horizon take_horizon();

  // To the joined problem. The arguments are by period.
  [[nodiscard]] Duals joined(const std::vector<Duals>& duals) const;
  [[nodiscard]] std::vector<Share> joined(const std::vector<std::vector<Share>>& shares) const;
  [[nodiscard]] Order joined(const std::vector<Order>& orders) const;

  // And back. Each replaces what its periods have.
  void part(const Duals& whole, std::vector<Duals>& duals) const;
  void part(const std::vector<Share>& whole, std::vector<std::vector<Share>>& shares) const;
  /// By period.
  struct Flows {
    std::vector<ArcFlow> flows;
    std::vector<Amount> kept;
    double keeping_cost = 0;  ///< In the period's own money.
  };
  [[nodiscard]] std::vector<Flows> parted(const std::vector<ArcFlow>& whole) const;

 private:
  /// One period, and where its things are in the joined problem. Each is kNone where it is left out.
  struct Part {
    int period;
    const Problem* problem;
    double factor;
    Prices prices{};
    std::vector<int> facility{};
    std::vector<int> row{};
    std::vector<int> node{};
    std::vector<int> charge{};
    std::vector<int> unit{};
    std::vector<int> own_site{};  ///< By joined site, as are the next two.
    std::vector<int> capacity_row{};
    std::vector<int> minimum_row{};
    double least_load = kInfinity;  ///< Of any joined unit in this period, over its load. The next is the most.
    double most_load = 0;
  };

  struct Member {
    int part;
    int unit;
  };

  struct Source {
    int part;
    int node;
    int arc;
    int carry = kNone;
  };

  void add_chosen_facilities(const Schedule& schedule);
  void add_all_facilities();
  void finish_facilities();
  void add_rows(Effort& effort);
  void add_row(Part& part, int row);

  // joined_units.cpp
  [[nodiscard]] std::span<const Member> members_of(int unit) const;
  void add_units();
  void limit_loads();
  void add_load_rows(Part& part);
  /// By part and row on the lanes: whether the same row of the busiest period implies it.
  [[nodiscard]] std::vector<std::vector<char>> find_implied_rows(Effort& effort) const;
  void add_lanes(Effort& effort);
  LaneTerms add_lanes_from(int site, const std::vector<Matrix>& landed);
  void add_stock();

  // joined_upstream.cpp
  /// `carries` are by part and store: the one that brings its goods, or kNone.
  using CarriesInto = std::vector<std::vector<int>>;
  [[nodiscard]] bool is_usable(int part, int arc, const CarriesInto& carries) const;
  void drop_dry_stores(CarriesInto& carries) const;
  void add_upstream(const CarriesInto& carries);
  void number_nodes(const CarriesInto& carries);
  void add_arc(Source source);
  void add_inlets();
  void add_circles();
  void add_origins(const Duals& whole, std::vector<Duals>& duals) const;

  const Horizon& horizon_;
  Content content_;
  bool has_choices_;
  std::vector<Part> parts_;
  int busiest_ = 0;                 ///< Of those.
  std::vector<int> capacity_part_;  ///< By site: the part whose limit sets that of the joined load, as is the next.
  std::vector<int> minimum_part_;
  std::vector<int> first_member_{0};  ///< By unit.
  std::vector<Member> members_;
  std::vector<Source> node_sources_;
  std::vector<Source> arc_sources_;
  Duals no_duals_;
  Problem problem_;
};

/// By period.
std::vector<const Problem*> problems_of(const Horizon& horizon);

}  // namespace echelon
