// A design is valued by LPs on the coarse problems, which takes far less than a plan. So the walks only note their
// finds, and the best of those are made plans in tasks of their own.
#include <algorithm>
#include <iterator>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "engine/portfolio/walks.hpp"
#include "engine/start/design_dive.hpp"
#include "engine/start/schedule_start.hpp"
#include "engine/walk/design_valuer.hpp"
#include "engine/walk/period_screen.hpp"

namespace echelon {
namespace {

constexpr Habits kDesignHabits{Activity::kDesignWalk, 40'000'000, 0.1, 1, 0.5, 0.25};

/// The walks have come to rest once no design has beaten the best by this share for so many slices.
constexpr double kClearLead = 0.003;
constexpr int kSlicesToSettle = 2;
/// Beyond this, the root finds better designs sooner than a walk does.
constexpr Work kLongSlice = 400'000'000;
/// For each unit of work on plans. More walks farther, and reports gains later.
constexpr double kWalkingPerPlan = 2;
/// A design that whole units do not fit gets more sites if it would gain this share.
constexpr double kWorthWidening = 0.02;
/// After suggested designs that are this share above the best, the next waits for so many times their work.
constexpr double kPoorSuggestion = 0.04;
constexpr Work kWalkingPerLoss = 3;
/// Dives pay where the best design is this share above the coarse root.
constexpr double kRoomForDives = 0.02;
constexpr double kShareOfDives = 0.5;

/// It first makes the coarse problems. Beside its walks it values the trees' designs, and makes plans of the best.
class DesignWalks final : public Walks {
 public:
  DesignWalks(Board& board, double share)
      : Walks(board, kDesignHabits, share, board.methods.is_by_designs(),
              [&board] { return make_design_valuer(board.ground.horizon, board.ground.coarse_problems()); }) {}

  Claim claim() override {
    Board& all = board();
    if (!all.is_coarsened) {
      const bool leads = all.methods.is_by_designs();
      return is_coarsening_ ? Claim{} : Claim{share(), leads, all.width(leads ? all.cores : all.cores / 4)};
    }
    Claim claim = Walks::claim();
    claim.cores = all.width(all.cores < 8 ? 1 : 2 + std::min(all.horizon.periods() - 1, all.cores / 8));
    if (const int search = search_with_find(); search != kNone) {
      claim.cores = all.width(std::min(1 + all.horizon.periods(), all.is_late ? all.cores : all.cores / 3));
      claim.is_urgent = claim.is_urgent || (all.methods.is_by_designs() && is_find_pressing(all.commons_of(search)));
      claim.wraps_up = true;
    }
    if (claim.is_urgent && !all.pool().best()) claim.cores = std::max(claim.cores, all.width(all.horizon.periods()));
    return claim;
  }

  Task take(int cores) override {
    Board& all = board();
    if (!all.is_coarsened) return coarsen();
    if (const int search = search_with_find(); search != kNone && (all.starts.empty() || all.is_closing))
      return realise(search);
    const bool has_proposal = work_until_suggestion_ <= 0 &&
                              all.proposed_designs.has_hope(pruning_level(all.horizon, all.pool().best_cost()));
    values_next_ = !values_next_;
    if (!merged_gains_.empty()) {
      const std::vector<int> open = std::move(merged_gains_.back());
      merged_gains_.pop_back();
      return value(open, false);
    }
    return has_proposal && values_next_ ? value(all.proposed_designs.take().proposal.open, true) : Walks::take(cores);
  }

 private:
  /// With cores to spare, or once the walks have come to rest, a large gain does not wait for its turn.
  [[nodiscard]] bool is_find_pressing(const Commons& commons) const {
    const double cost = commons.pool.best_cost();
    const double gap = 1 - std::max(0.0, board().bound()) / cost;
    const bool may_spare_a_core = board().cores > 2 || slices_without_lead_ > kSlicesToSettle;
    return cost == kInfinity ? !board().has_failed
                             : may_spare_a_core && commons.book.hope(cost) > std::min(0.01, gap / 2);
  }

  int search_with_find() {
    return board().idle_search([&](const Commons& commons) {
      return commons.book.hope(commons.pool.best_cost()) > 0 &&
             (credit_ >= 0 || board().is_closing || board().is_late || is_find_pressing(commons));
    });
  }

  Task coarsen() {
    is_coarsening_ = true;
    return {Activity::kCoarsen, [&all = board()](Effort& effort) -> Merge {
              try {
                const int open = all.methods.open_sites;
                all.ground.coarsen(open > 0 ? open : estimate_open_sites(all.horizon, effort.deadline), effort);
              } catch (const OutOfTime&) {
                return [] {};
              }
              return [&all] { all.is_coarsened = true; };
            }};
  }

  Task value(const std::vector<int>& open, bool is_suggested) {
    Board& all = board();
    const int search = all.idle.front();
    DesignBook& book = all.commons_of(search).book;
    return all.on_search(
        Activity::kAdopt, search,
        [=, this, &all, &book](const Outlook& outlook, Search& host, Effort& effort) -> Merge {
          const auto turn = std::make_shared<Turn>(Turn{outlook, host, book, effort});
          if (book.known(hash_of(open), {}) == -kInfinity)
            Walk(make_design_valuer(all.ground.horizon, all.ground.coarse_problems())).begin({open}, *turn);
          for (DesignBook::Find& find : turn->notes.finds) find.tenures = {kNone, kNone, kNone};
          return [=, this, &book, work = effort.work] {
            if (is_suggested) judge_suggestion(book, turn->notes, work);
            book.take_in(std::move(turn->notes));
          };
        });
  }

  Task realise(int search) {
    Board& all = board();
    Commons& commons = all.commons_of(search);
    const auto find = std::make_shared<const DesignBook::Find>(commons.book.take());
    credit_ -= work_of_plan_;
    return all.on_search(
        Activity::kRealise, search,
        [this, &all, &commons, find, known = commons.period_plans, charged = work_of_plan_](
            const Outlook& outlook, Search& host, Effort& effort) -> Merge {
          const double cutoff = count(outlook.elites) < kPlansReported ? kInfinity : outlook.best_cost;
          SharedSolution plan = plan_schedule(
              all.ground, find->valued, known->find(find->valued.schedule), cutoff, outlook.elites.empty() ? 1 : 2,
              find->lead.value < (1 - kWorthWidening) * outlook.best_cost, host.assigner(effort));
          const double cost = plan ? plan->cost : kInfinity;
          host.record(MoveKind::kAdopt, find->lead.value, false, std::move(plan), effort);
          return [this, &all, &commons, find, cost, charged, work = static_cast<double>(effort.work)] {
            commons.book.report(find->lead.value, cost);
            credit_ += charged - (work_of_plan_ = work);
            all.has_failed = all.has_failed || cost == kInfinity;
            const bool assigns = !all.problem().distribution.split;
            all.trail.tenures = {find->tenures.closed, find->tenures.opened, assigns ? all.trail.tenures.arcs : kNone};
            if (assigns && cost < kInfinity)
              all.learner.report_assignment(all.trail.settings, cost / find->lead.value - 1,
                                            has_large_units(all.problem(), find->valued.periods.front().design.sites));
          };
        });
  }

  std::optional<Start> take_suggestion() override {
    if (std::vector<Start>& dived = board().dived; !dived.empty()) {
      const Start start = std::move(dived.back());
      dived.pop_back();
      return Start{with_leading_hubs(start.open)};
    }
    // A walk that still gains fast is not held up for the rough designs of the root.
    if (slices_without_lead_ == 0 && last_work_ < kLongSlice && board().cores <= 2 && board().is_at_root())
      return std::nullopt;
    if (!board().suggestion || work_until_suggestion_ > 0 ||
        !board().commons.front().begun_at.insert(hash_of(board().suggestion->open)).second)
      return std::nullopt;
    return Start{with_leading_hubs(std::exchange(board().suggestion, std::nullopt)->open)};
  }

  void judge_suggestion(const DesignBook& book, const DesignBook::Notes& notes, Work work) {
    const auto is_near = [&](const DesignBook::Find& find) {
      return find.lead.value <= book.leads().front().value * (1 + kPoorSuggestion);
    };
    const bool is_poor = !book.leads().empty() && std::ranges::none_of(notes.finds, is_near);
    work_lost_on_suggestions_ = is_poor ? work_lost_on_suggestions_ + work : 0;
    work_until_suggestion_ = kWalkingPerLoss * work_lost_on_suggestions_;
  }

  /// A root opens a little of very many hubs, so its choice among them says little.
  [[nodiscard]] std::vector<int> with_leading_hubs(std::vector<int> open) const {
    const std::vector<Lead>& leads = board().commons_of(board().idle.front()).book.leads();
    if (leads.empty()) return open;
    const Problem& problem = board().problem();
    const auto is_hub = [&](int opening) {
      const int facility = opening % board().horizon.facilities();
      return !problem.is_gate(facility) && only_passes(problem, facility);
    };
    std::erase_if(open, is_hub);
    std::ranges::copy_if(leads.front().open, std::back_inserter(open), is_hub);
    std::ranges::sort(open);
    return open;
  }

  /// The best design and that of the best plan are each walked from once.
  Start choose_start(int search) override {
    Commons& commons = board().commons_of(search);
    Search& host = board().searches[search];
    const std::vector<Lead>& leads = commons.book.leads();
    if (const ElitePool::Snapshot elites = commons.pool.snapshot(); !elites->empty()) {
      Start start{board().horizon.openings(*elites->front().solution)};
      if (commons.book.known(hash_of(start.open), {}) == -kInfinity &&
          commons.begun_at.insert(hash_of(start.open)).second) {
        host.note_drawn(elites->front().remote);
        return start;
      }
    }
    if (leads.empty()) return {};
    if (commons.begun_at.insert(hash_of(leads.front().open)).second)
      return {(walker(search).origin = leads.front()).open};
    if (host.random().chance(kDesignHabits.fresh_chance)) return {};
    const Lead& first = walker(search).origin = leads[draw_position(count(leads), host.random())];
    host.note_drawn(false);
    return {blended(first.open, host.random().pick(leads).open, host.random())};
  }

  /// If the walk has gained on its origin while another has too, both gains are tried together.
  void merge(int search, DesignBook::Notes notes, Work work) override {
    last_work_ = work;
    work_until_suggestion_ -= work;
    credit_ = std::min(work_of_plan_, credit_ + static_cast<double>(work) / kWalkingPerPlan);
    const std::vector<Lead>& leads = board().commons_of(search).book.leads();
    Lead& origin = walker(search).origin;
    const auto best =
        std::ranges::min_element(notes.finds, {}, [](const DesignBook::Find& find) { return find.lead.value; });
    const bool leads_clearly =
        best != notes.finds.end() && (leads.empty() || best->lead.value < leads.front().value * (1 - kClearLead));
    if (walker(search).tries_suggestion) judge_suggestion(board().commons_of(search).book, notes, work);
    slices_without_lead_ = leads_clearly ? 0 : slices_without_lead_ + 1;
    if (!origin.open.empty() && best != notes.finds.end() && best->lead.value < origin.value) {
      if (leads.front().open != origin.open && board().parts.has(Part::kCrossover) && board().parts.has(Part::kPool))
        merged_gains_.push_back(rebased(board().horizon, origin.open, best->lead.open, leads.front().open));
      origin = best->lead;
    }
    Walks::merge(search, std::move(notes), work);
  }

  bool is_coarsening_ = false;
  bool values_next_ = false;
  int slices_without_lead_ = 0;
  Work work_lost_on_suggestions_ = 0;  ///< Since the last good one.
  Work work_until_suggestion_ = 0;
  Work last_work_ = 0;
  std::vector<std::vector<int>> merged_gains_;
  double credit_ = 0;  ///< Work that may go into plans.
  double work_of_plan_ = 0;
};

/// Dives from the coarse root, for designs that walks can begin at.
class DesignDives final : public Subsolver {
 public:
  explicit DesignDives(Board& board) : board_(board) {}

  Claim claim() override {
    if (!board_.coarse_root || board_.idle.empty() || !board_.dived.empty()) return {};
    const std::vector<Lead>& leads = board_.commons_of(board_.idle.front()).book.leads();
    const bool has_room = leads.empty() || leads.front().value > (1 + kRoomForDives) * board_.coarse_root->bound;
    return has_room ? Claim{kShareOfDives, !has_dived_, board_.width(board_.cores / 3)} : Claim{};
  }

  Task take(int /*cores*/) override {
    has_dived_ = true;
    return board_.on_search(
        Activity::kRound, board_.idle.front(),
        [this, root = board_.coarse_root](const Outlook& /*outlook*/, Search& host, Effort& effort) -> Merge {
          return [this, open = dive_for_design(board_.ground, root->multipliers, host.random(), effort)] {
            if (!open.empty()) board_.dived.push_back({open});
          };
        });
  }

 private:
  Board& board_;
  bool has_dived_ = false;
};

}  // namespace

void add_design_walks(Board& board, Subsolvers& subsolvers) {
  const Methods& methods = board.methods;
  // Regions and patches keep the plants and hubs, so more cores on them would only polish one choice of those.
  const double beside_others = std::clamp(board.cores / 2.0, 2.0, 8.0);
  const double designs = methods.is_by_designs() && !methods.median_walks ? 6 : beside_others;
  subsolvers.push_back(std::make_unique<DesignWalks>(board, methods.design_walks ? designs : kLongShot));
  if (methods.design_walks && board.parts.has(Part::kWalks)) subsolvers.push_back(std::make_unique<DesignDives>(board));
  // Bundles mix units that a rule may need apart.
  const auto may_drop_bundles = [&board] {
    const auto is_bundled = [](const auto& coarse) { return !coarse->is_the_problem(); };
    return board.is_stuck() && board.is_coarsened && std::ranges::any_of(board.ground.coarse, is_bundled);
  };
  if (std::ranges::all_of(board.ground.horizon.problems, &Problem::is_dense))
    subsolvers.push_back(std::make_unique<Walks>(
        board, kDesignHabits, kLongShot, false, [&board] { return make_fine_design_valuer(board.ground.horizon); },
        may_drop_bundles));
}

}  // namespace echelon
